/*
 * The barrier checker: a Vulkan layer that reports every pair of conflicting accesses which barriers and semaphores do
 * not order. See docs/reliability.md. It shares no logic with the code that places barriers.
 *
 * Recording turns each command into accesses and dependencies. Submission feeds them to hazards.c, which keeps the
 * accesses that may still be running, and asks ordering.c about each pair that conflicts. One lock guards everything.
 */
#pragma once

#include "base/containers/vector.h"

#include <string.h>
#include <vulkan/vulkan_core.h>

#define STAGE(name) VK_PIPELINE_STAGE_2_##name##_BIT
#define STAGE_EXT(name) VK_PIPELINE_STAGE_2_##name##_BIT_EXT
#define ACCESS(name) VK_ACCESS_2_##name##_BIT
#define ACCESS_EXT(name) VK_ACCESS_2_##name##_BIT_EXT

enum { MAX_QUEUES = 32 };

/* For each queue, the position up to which its commands have completed. */
struct clock {
    uint64_t done[MAX_QUEUES];
};

/* layer.c */

/* The words of the variable TEST_CHECKER. */
extern struct options {
    bool lags;                /* "lag": polls see the GPU's progress late, so that they hide no missing barrier */
    bool mutates;             /* TEST_MUTATE, a variable of its own, is set: see mutation.c */
    bool allows_shader_races; /* "shader_races": the test leaves accesses of shaders unordered on purpose */
} options;

struct hook {
    const char *name;
    PFN_vkVoidFunction ours, *next;
    struct hook *earlier;
};

void add_hook(struct hook *hook);

/* Defines our version of the Vulkan function vk`name`, which calls the next layer's as next_`name`. */
#define HOOK(result, name, ...) \
    static PFN_vk##name next_##name; \
    static result name(__VA_ARGS__); \
    __attribute__((constructor)) static void add_##name(void) \
    { \
        static struct hook hook = {"vk" #name, NULL, (PFN_vkVoidFunction *)&next_##name, NULL}; \
        const PFN_vk##name typed = name; \
        hook.ours = (PFN_vkVoidFunction)typed; \
        add_hook(&hook); \
    } \
    static result name(__VA_ARGS__)

int take_lock(void);
void drop_lock(const int *unused);
/* Holds the lock to the end of the enclosing block. It is recursive. */
#define LOCKED __attribute__((cleanup(drop_lock), unused)) const int lock_holder = take_lock()

const void *find_in_chain(const void *chain, VkStructureType type);

/* What we know of a Vulkan object begins with its key. */
struct key {
    uint64_t type, handle, index;
};

void *add_object(struct key key, size_t size); /* zeroed; it replaces an object with that key */
void *find_object(struct key key);
void remove_object(struct key key);
#define KEY(type, handle) ((struct key){VK_OBJECT_TYPE_##type, (uint64_t)(handle), 0})

/* resources.c. Memories and images are never freed, since descriptors and commands may outlive them. */

struct record;
typedef VECTOR(struct record) records;

struct memory {
    unsigned number;
    char *mapped; /* the address that offset zero has, or would have */
    bool is_freed, is_in_use;
    records reads, writes;
    VECTOR(struct image *) aliasing_targets; /* its images that may alias, and that a driver may compress */
};

struct subresource {
    VkImageLayout layout;
    struct mutants *set_by;
};

/* Identical aliases are one image, as Vulkan has it. */
struct image {
    unsigned number, handle_count;
    VkImageCreateInfo info;
    struct memory *memory;
    uint64_t begin, end;
    struct subresource *subresources; /* by plane, mip and layer */
};

enum axis { AXIS_PLANE, AXIS_MIP, AXIS_LAYER, AXIS_X, AXIS_Y, AXIS_Z, AXIS_COUNT }; /* plane 1 is stencil */

/* Bytes of a memory, and for an image the box of texels within them. Without a memory it is nowhere. */
struct region {
    struct memory *memory;
    uint64_t begin, end;
    struct image *image;
    struct span {
        uint32_t begin, end;
    } spans[AXIS_COUNT];
};

struct region buffer_region(VkBuffer buffer, uint64_t offset, uint64_t size); /* the size may be VK_WHOLE_SIZE */
struct region address_region(VkDeviceAddress address, uint64_t size);
struct region image_region(VkImage image, VkImageSubresourceRange range);
struct region crop_region(struct region region, VkOffset3D offset, VkExtent3D extent); /* a depth of 0 is all */
struct region view_region(struct key key);                           /* of an image view or a buffer view */
bool read_address(VkDeviceAddress address, void *data, size_t size); /* false if it is not mapped */

struct swapchain_image {
    struct key key;
    VkImage handle;
    struct clock presented; /* up to its last present */
};

#define SWAPCHAIN_IMAGE_KEY(handle, index) ((struct key){VK_OBJECT_TYPE_SWAPCHAIN_KHR, (uint64_t)(handle), 1 + (index)})

/* regions.c */

bool regions_overlap(const struct region *one, const struct region *other);
bool region_contains(const struct region *outer, const struct region *inner);
/* The part of `region` that overlaps `other`. Of an image that `other` merely aliases, that is all of it. */
struct region clip_region(struct region region, const struct region *other);
/* Regions have this many subresources; a buffer has one. */
uint32_t subresource_count(const struct region *region);
struct region subresource_region(struct region region, uint32_t index);

/* Accesses and dependencies */

#define ANY_LAYOUT VK_IMAGE_LAYOUT_MAX_ENUM
/* The stage of a layout transition, which only ALL_COMMANDS includes. */
#define TRANSITION_STAGE (1ull << 62)

struct usage {
    VkPipelineStageFlags2 stage;
    VkAccessFlags2 access; /* any one of these bits in a barrier covers it */
    bool writes;
};

#define READ_AT(stage, access) ((struct usage){stage, (access) | ACCESS(MEMORY_READ), false})
#define WRITE_AT(stage, access) ((struct usage){stage, (access) | ACCESS(MEMORY_WRITE), true})

/*
 * Commands are numbered from 1 in their command buffer, and on submission through the whole process. The accesses of
 * one command do not conflict with each other, nor do those of one group, such as the attachments of a render pass.
 */
struct access {
    struct region region;
    struct usage usage;
    VkImageLayout layout;
    const char *command;
    uint64_t position, group;
    uint32_t barrier; /* transitions: which of the command's barriers this is */
    uint32_t queue;
};

enum mask { SOURCE_STAGES, DESTINATION_STAGES, SOURCE_ACCESS, DESTINATION_ACCESS, MASK_COUNT };

/* One barrier of a vkCmdPipelineBarrier2, or a wait for a semaphore. */
struct dependency {
    uint64_t position, masks[MASK_COUNT];
    uint32_t barrier;
    bool is_global;
    struct region region;
    struct clock *waits_for;
    struct mutants *mutants;
};

/* ordering.c */

enum verdict { ORDERED, NOT_ORDERED, NOT_AVAILABLE, NOT_VISIBLE };

/* Two conflicting accesses, with their regions clipped to each other. */
struct conflict {
    struct access earlier, later;
    bool needs_visibility;
};

/* A barrier command that is dropped, or that lacks some bits of one of its masks. */
struct mutation {
    uint64_t position;
    enum mask mask; /* MASK_COUNT drops the command */
    uint64_t bits;
    bool is_alone; /* all other barriers and waits are dropped too */
};

void add_dependency(uint32_t queue, const struct dependency *dependency);
void forget_dependencies_before(uint64_t position);
bool is_ordered_despite(const struct conflict *conflict, const struct mutation *mutation);
bool check_conflict(const struct conflict *conflict); /* whether it is ordered; if not, it is reported */

/* hazards.c */

void check_access(const struct access *access);
void check_layout(const struct access *access);
void check_transition(const struct access *transition, VkImageLayout new_layout, struct mutants *mutants);
/* The host has seen that this work is complete, so whatever is submitted from now on is ordered after it. */
void retire_accesses(const struct clock *completed);

/* mutation.c */

/* The mutations of one barrier command. NULL unless options.mutates is set. */
struct mutants *add_mutants(uint64_t position, bool is_last);
void extend_mutants(struct mutants *mutants, const struct dependency *dependency, bool has_transition);
void name_mutants(const char *command); /* each command that accesses something passes through here */
void try_mutants(struct mutants *mutants, const struct conflict *conflict);
void try_mutants_alone(struct mutants *mutants, const struct conflict *conflict);
void catch_dropped(struct mutants *mutants);
void report_mutants(void);

/* report.c */

struct text {
    char chars[600];
};

struct text name_mask(enum mask mask, uint64_t bits);
void report_conflict(const struct conflict *conflict, enum verdict verdict, const struct dependency *since,
                     size_t count);
void report_layout(const struct access *access, VkImageLayout actual);
void reset_report_limit(void);

/* descriptors.c */

/* A bound descriptor set, or its address in a descriptor buffer. */
struct set_binding {
    VkDescriptorSet set;
    VkDeviceAddress address;
};

/* Fills in the region and the layout of `access`. */
void resolve_descriptor(struct set_binding set, VkDescriptorType type, uint32_t index, struct access *access);

/* commands.c */

void execute_commands(VkCommandBuffer handle, uint32_t queue, uint64_t *position);
