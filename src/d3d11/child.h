/*
 * The base of every object that a device creates, and the rules for its lifetime.
 *
 * A Direct3D 11 interface pointer is the address of our struct, so methods are declared with the structs' types.
 *
 * A bound object outlives the program's last reference, yet binding needs no atomic read-modify-write: the immediate
 * context, which one thread uses at a time, keeps a plain bind count in each object. If the last Release finds that
 * count above zero, the object becomes a zombie: the device takes an internal reference, and releases it in a later
 * sweep, once the object is unbound. A deferred context takes one internal reference to each object per command list
 * (context/ref_set.h).
 */
#pragma once

#include "base/containers/list.h"
#include "d3d11/api.h"

struct d3d11_device;

/*
 * Each kind's interface name, and its message ID in the live-object report. Shaders are in enum shader_stage's order.
 */
#define D3D11_KINDS(X) \
    X(BUFFER, "ID3D11Buffer", D3D11_MESSAGE_ID_LIVE_BUFFER) \
    X(TEXTURE_1D, "ID3D11Texture1D", D3D11_MESSAGE_ID_LIVE_TEXTURE1D) \
    X(TEXTURE_2D, "ID3D11Texture2D", D3D11_MESSAGE_ID_LIVE_TEXTURE2D) \
    X(TEXTURE_3D, "ID3D11Texture3D", D3D11_MESSAGE_ID_LIVE_TEXTURE3D) \
    X(SRV, "ID3D11ShaderResourceView", D3D11_MESSAGE_ID_LIVE_SHADERRESOURCEVIEW) \
    X(RTV, "ID3D11RenderTargetView", D3D11_MESSAGE_ID_LIVE_RENDERTARGETVIEW) \
    X(DSV, "ID3D11DepthStencilView", D3D11_MESSAGE_ID_LIVE_DEPTHSTENCILVIEW) \
    X(UAV, "ID3D11UnorderedAccessView", D3D11_MESSAGE_ID_LIVE_UNORDEREDACCESSVIEW) \
    X(VERTEX_SHADER, "ID3D11VertexShader", D3D11_MESSAGE_ID_LIVE_VERTEXSHADER) \
    X(HULL_SHADER, "ID3D11HullShader", D3D11_MESSAGE_ID_LIVE_HULLSHADER) \
    X(DOMAIN_SHADER, "ID3D11DomainShader", D3D11_MESSAGE_ID_LIVE_DOMAINSHADER) \
    X(GEOMETRY_SHADER, "ID3D11GeometryShader", D3D11_MESSAGE_ID_LIVE_GEOMETRYSHADER) \
    X(PIXEL_SHADER, "ID3D11PixelShader", D3D11_MESSAGE_ID_LIVE_PIXELSHADER) \
    X(COMPUTE_SHADER, "ID3D11ComputeShader", D3D11_MESSAGE_ID_LIVE_COMPUTESHADER) \
    X(SAMPLER, "ID3D11SamplerState", D3D11_MESSAGE_ID_LIVE_SAMPLER) \
    X(BLEND_STATE, "ID3D11BlendState", D3D11_MESSAGE_ID_LIVE_BLENDSTATE) \
    X(DEPTH_STATE, "ID3D11DepthStencilState", D3D11_MESSAGE_ID_LIVE_DEPTHSTENCILSTATE) \
    X(RASTER_STATE, "ID3D11RasterizerState", D3D11_MESSAGE_ID_LIVE_RASTERIZERSTATE) \
    X(INPUT_LAYOUT, "ID3D11InputLayout", D3D11_MESSAGE_ID_LIVE_INPUTLAYOUT) \
    X(QUERY, "ID3D11Query", D3D11_MESSAGE_ID_LIVE_QUERY) \
    X(PREDICATE, "ID3D11Predicate", D3D11_MESSAGE_ID_LIVE_PREDICATE) \
    X(FENCE, "ID3D11Fence", D3D11_MESSAGE_ID_UNKNOWN) \
    X(CLASS_LINKAGE, "ID3D11ClassLinkage", D3D11_MESSAGE_ID_LIVE_CLASSLINKAGE) \
    X(CLASS_INSTANCE, "ID3D11ClassInstance", D3D11_MESSAGE_ID_LIVE_CLASSINSTANCE) \
    X(CONTEXT, "ID3D11DeviceContext", D3D11_MESSAGE_ID_LIVE_CONTEXT) \
    X(COMMAND_LIST, "ID3D11CommandList", D3D11_MESSAGE_ID_LIVE_COMMANDLIST) \
    X(CONTEXT_STATE, "ID3DDeviceContextState", D3D11_MESSAGE_ID_LIVE_DEVICECONTEXTSTATE)

#define D3D11_KIND_NAME(kind, name, message_id) KIND_##kind,
enum d3d11_kind { D3D11_KINDS(D3D11_KIND_NAME) KIND_COUNT };

struct d3d11_child {
    struct com_object com;
    struct com_part d3d10; /* the Direct3D 10 interface; initialised on first use */
    struct list zombie, live;

    /* The fields that binding reads and writes, kept together. */
    struct d3d11_device *device;
    void *gpu;                 /* the corresponding gpu/ object */
    _Atomic uint64_t last_use; /* the recorder's serial when the object was last unbound */
    atomic_uint bindings;
    uint8_t kind;
    bool may_be_output; /* a resource that the pipeline can write, or a view of one */
};

struct d3d11_class {
    struct com_class com;
    enum d3d11_kind kind;
    const void *vtable;
};

/* `destroy_` must call d3d11_child_free(). The variable arguments are rows for COM_INTERFACES. */
#define D3D11_CLASS(kind_, vtable_, destroy_, ...) \
    {.com = {.name = "ID3D11DeviceChild", \
             .interfaces = COM_INTERFACES(__VA_ARGS__, {&IID_ID3D11DeviceChild, 0}), \
             .destroy = (destroy_), \
             .unreferenced = d3d11_child_unreferenced, \
             .find_interface = d3d11_find_child_interface}, \
     .kind = (kind_), \
     .vtable = (vtable_)}

#define D3D11_CHILD_METHODS COM_UNKNOWN_METHODS, COM_PRIVATE_DATA_METHODS, .GetDevice = COM_METHOD(com_get_parent)

/* Allocates `size` zeroed bytes that begin with a child, which has one reference. Returns NULL when out of memory. */
void *d3d11_child_create(struct d3d11_device *device, const struct d3d11_class *class, size_t size);
/* Ends a Create method: returns the child in `out`, or destroys it and reports the error if `result` is a failure. */
HRESULT d3d11_finish_creation(struct d3d11_child *child, VkResult result, void *out);
void d3d11_child_free(struct com_object *object);
/* Like d3d11_child_free(), and also releases the child's reference-counted `gpu` once the GPU has finished with it. */
void d3d11_child_free_with_gpu(struct com_object *object);
void d3d11_child_unreferenced(struct com_object *object);

const char *d3d11_kind_name(enum d3d11_kind kind);

/* Releases the zombies that are no longer bound. Thread-safe. */
void d3d11_sweep_zombies(struct d3d11_device *device);

/* Stores a child, or NULL, in an output parameter, and adds a reference for the program. `out` may be NULL. */
static inline void d3d11_return_child(void *child, void *out)
{
    if (!out)
        return;
    if (child)
        com_add_ref(child);
    *(void **)out = child;
}

/* Create methods begin with this, since Windows leaves the output null when they fail. */
static inline void d3d11_clear_output(void *out)
{
    if (out)
        *(void **)out = NULL;
}

/*
 * How d3d10/ adds its interfaces to our objects without d3d11/ depending on it. Each function returns the part that
 * implements `id`, or NULL, and adds no reference.
 */
struct d3d11_interface_hooks {
    void *(*find_child_interface)(struct com_object *child, REFIID id);
    void *(*find_device_interface)(struct com_object *device, REFIID id);
};

/* Called once, while the DLL loads and before any object exists. */
void d3d11_set_interface_hooks(const struct d3d11_interface_hooks *hooks);

/* The com_class.find_interface of children and of the device. They call the hooks. */
void *d3d11_find_child_interface(struct com_object *child, REFIID id);
void *d3d11_find_device_interface(struct com_object *device, REFIID id);
