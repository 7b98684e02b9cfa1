/* Matrices for row vectors, as Direct3D 8 has them. */
#pragma once

#include "d3d8/api.h"

#include <string.h>

typedef float row __attribute__((vector_size(16), aligned(4)));

/* The layout of D3DMATRIX. */
struct matrix {
    row rows[4];
};

#define IDENTITY_MATRIX ((struct matrix){{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}}})

static inline row matrix_transform(row v, const struct matrix *m)
{
    return v[0] * m->rows[0] + v[1] * m->rows[1] + v[2] * m->rows[2] + v[3] * m->rows[3];
}

/* Returns the transform that applies `first` and then `second`. */
static inline struct matrix matrix_multiply(const struct matrix *first, const struct matrix *second)
{
    struct matrix product;

    for (unsigned i = 0; i < 4; i++)
        product.rows[i] = matrix_transform(first->rows[i], second);
    return product;
}

/* Returns the inverse transpose of `m`, which transforms normals and planes. A singular `m` is returned unchanged. */
struct matrix matrix_for_normals(const struct matrix *m);
