/* Class linkage: which class each of a shader's interfaces has, and where that class finds its data. */
#pragma once

#include "d3d11/pipeline/shader.h"

struct d3d11_class_linkage {
    struct d3d11_child child;
};

struct d3d11_class_instance {
    struct d3d11_child child;
    struct d3d11_class_linkage *linkage; /* held */
    D3D11_CLASS_INSTANCE_DESC desc;
    char name[]; /* of its type if `desc.Created`, else of the shader's variable */
};

/* The instances of one SetShader call. It is bound like any child, but the program never sees it. */
struct d3d11_class_table {
    struct d3d11_child child; /* `gpu` is the gpu_shader that calls them */
    UINT count;
    struct d3d11_class_instance *instances[]; /* held */
};

/* With a reference. NULL if the call has been refused. */
struct d3d11_class_table *d3d11_link_classes(struct d3d11_shader *shader, struct d3d11_class_instance *const *instances,
                                             UINT count);

void d3d11_forget_linked_shaders(struct d3d11_shader *shader);

HRESULT STDMETHODCALLTYPE d3d11_CreateClassLinkage(struct d3d11_device *device, struct d3d11_class_linkage **out);
