/* Class linkage: which class implements each of a shader's interfaces, and where that class's data is bound. */
#pragma once

#include "d3d11/pipeline/shader.h"

struct d3d11_class_linkage {
    struct d3d11_child child;
};

struct d3d11_class_instance {
    struct d3d11_child child;
    struct d3d11_class_linkage *linkage; /* an internal reference */
    D3D11_CLASS_INSTANCE_DESC desc;
    char name[]; /* the type's name if `desc.Created`, else the name of a variable in the shader */
};

/* The instances of one SetShader call. It is bound like any child, but the program never sees it. */
struct d3d11_class_table {
    struct d3d11_child child; /* `gpu` is the shader variant for these instances */
    UINT count;
    struct d3d11_class_instance *instances[]; /* internal references */
};

/* Returns a table with one reference, or NULL after reporting the refusal. */
struct d3d11_class_table *d3d11_link_classes(struct d3d11_shader *shader, struct d3d11_class_instance *const *instances,
                                             UINT count);

void d3d11_free_class_variants(struct d3d11_shader *shader);

HRESULT STDMETHODCALLTYPE d3d11_CreateClassLinkage(struct d3d11_device *device, struct d3d11_class_linkage **out);
