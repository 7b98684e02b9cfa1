#include "d3d8/matrix.h"

static row cross(row a, row b)
{
    return (row){a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0], 0};
}

static float dot3(row a, row b)
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static row with_w(row v, float w)
{
    return (row){v[0], v[1], v[2], w};
}

/* Computes the cofactors from the cross products of the upper two rows and of the lower two rows. */
struct matrix matrix_for_normals(const struct matrix *m)
{
    row a = m->rows[0], b = m->rows[1], c = m->rows[2], d = m->rows[3];
    row upper = cross(a, b), lower = cross(c, d), upper_w = a * b[3] - b * a[3], lower_w = c * d[3] - d * c[3];
    float determinant = dot3(upper, lower_w) + dot3(lower, upper_w);

    if (determinant == 0)
        return *m;

    float scale = 1 / determinant;
    return (struct matrix){{
        with_w(cross(b, lower_w) + lower * b[3], -dot3(b, lower)) * scale,
        with_w(cross(lower_w, a) - lower * a[3], dot3(a, lower)) * scale,
        with_w(cross(d, upper_w) + upper * d[3], -dot3(d, upper)) * scale,
        with_w(cross(upper_w, c) - upper * c[3], dot3(c, upper)) * scale,
    }};
}
