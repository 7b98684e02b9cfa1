/* The core from many threads at once, as the faces use it. This is what runs under the thread sanitizer. */
#include "adapter/adapter.h"
#include "gpu/queue.h"
#include "gpu/record/bind.h"
#include "gpu/resource/sampler.h"
#include "harness/test.h"
#include "shader/legacy.h"

#include <stdlib.h>
#include <string.h>

enum { THREADS = 8, SIDE = 4 };

static struct gpu_device *device;
static struct gpu_shader *vertex_shader;
static struct gpu_buffer *vertices;
static struct gpu_view *target;
static unsigned rounds;

static struct producer {
    struct thread *thread;
    struct gpu_fence *taken;
    _Atomic(struct gpu_list *) list;
    struct gpu_shader *shader; /* bound by the list, and released with it */
    struct gpu_buffer *constants;
    uint32_t colour;
} producers[THREADS];

static struct gpu_shader *make_shader(enum shader_stage stage, const uint32_t *tokens)
{
    struct gpu_shader_desc desc = {0};
    struct gpu_shader *shader = NULL;

    CHECK_OK(shader_parse_legacy(tokens, stage, &desc.program, &(struct legacy_shader_info){0}, NULL));
    CHECK_OK(gpu_shader_create(device, &desc, &shader));
    return shader;
}

static struct gpu_buffer *make_buffer(uint64_t size, uint32_t uses, enum gpu_memory memory, const void *contents)
{
    struct gpu_buffer *buffer = NULL;

    CHECK_OK(gpu_buffer_create(device, &(struct gpu_buffer_desc){size, uses, memory, contents, false}, &buffer));
    return buffer;
}

static struct gpu_image *make_image(uint32_t uses, enum gpu_memory memory)
{
    const struct gpu_image_desc desc = {VK_IMAGE_TYPE_2D, DXGI_FORMAT_R8G8B8A8_UNORM, {SIDE, SIDE, 1}, 1, 1, 1, uses,
                                        .memory = memory};
    struct gpu_image *image = NULL;

    CHECK_OK(gpu_image_create(device, &desc, NULL, &image));
    return image;
}

static struct gpu_view *make_view(enum gpu_image_use use)
{
    const struct gpu_view_desc desc = {make_image(use, GPU_MEMORY_DEVICE),   .use = use,     .dimension = SHADER_2D,
                                       .format = DXGI_FORMAT_R8G8B8A8_UNORM, .mip_count = 1, .layer_count = 1};
    struct gpu_view *view = NULL;

    CHECK_OK(gpu_view_create(device, &desc, &view));
    gpu_release(desc.image);
    return view;
}

/* Creates and uses temporary objects, which are all released before the list is replayed. */
static void churn(struct gpu_recorder *recorder, uint32_t number)
{
    static const uint32_t texels[SIDE * SIDE];
    struct gpu_view *view = make_view(GPU_USE_SAMPLED);
    struct gpu_buffer *mapped = make_buffer(16 << number % 14, GPU_USE_VERTICES, GPU_MEMORY_UPLOAD, NULL);
    struct gpu_buffer *plain = make_buffer(sizeof(texels), GPU_USE_VERTICES, GPU_MEMORY_DEVICE, texels);
    struct gpu_region whole = gpu_whole_subresource(view->image, 0);
    struct gpu_sampler *sampler = NULL;

    CHECK_OK(gpu_sampler_create(device, &(struct gpu_sampler_desc){.max_lod = (float)(number % 3)}, &sampler));
    memcpy(gpu_discard(recorder, mapped), &number, sizeof(number));
    gpu_unmap(recorder, mapped);
    gpu_record_copy_buffer(recorder, plain, 0, mapped, 0, sizeof(number));
    gpu_record_update_image(recorder, &whole, &(struct gpu_texels){texels, SIDE * 4, 0});
    gpu_release(sampler);
    gpu_release(view);
    gpu_release(mapped);
    gpu_release(plain);
}

static void record_draws(struct gpu_recorder *recorder, struct gpu_shader *shader, struct gpu_buffer *constants,
                         uint32_t colour)
{
    const struct gpu_vertex_desc layout = {.attributes[0].format = DXGI_FORMAT_R32G32_FLOAT};
    float *channels = gpu_discard(recorder, constants);

    for (unsigned i = 0; i < 4; i++)
        channels[i] = (float)(colour >> 8 * i & 0xff) / 255;
    gpu_unmap(recorder, constants);
    gpu_bind_constant_buffer(recorder, SHADER_PIXEL, SLOT_REGISTERS, constants, 0, constants->size);
    gpu_bind_render_targets(recorder, (struct gpu_view *[GPU_COLOUR_TARGETS]){target}, NULL);
    gpu_bind_viewports(recorder, 1, &(VkViewport){0, 0, SIDE, SIDE, 0, 1});
    gpu_bind_vertex_layout(recorder, gpu_vertex_layout(device, &layout));
    gpu_bind_vertex_buffer(recorder, 0, vertices, 0, 2 * sizeof(float));
    gpu_bind_topology(recorder, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST, 0, false);
    gpu_bind_shader(recorder, SHADER_VERTEX, vertex_shader);
    gpu_bind_shader(recorder, SHADER_PIXEL, shader);
    gpu_draw(recorder, 3, 1, 0, 0);
}

static void make_lists(void *argument)
{
    static const uint32_t constant_colour[] = {0xffff0101, 1, 0x800f0000, 0xa0e40000, 0xffff}; /* mov r0, c0 */
    struct producer *producer = argument;
    struct gpu_recorder *recorder = gpu_recorder_create_deferred(device);

    for (uint32_t round = 0; round < rounds; round++) {
        uint32_t colour = (producer - producers) << 16 | round;
        struct gpu_shader *shader = make_shader(SHADER_PIXEL, constant_colour);
        struct gpu_buffer *constants = make_buffer(128, GPU_USE_CONSTANTS, GPU_MEMORY_UPLOAD, NULL);

        churn(recorder, round);
        record_draws(recorder, shader, constants, colour);

        struct gpu_list *list = gpu_recorder_finish(recorder);
        gpu_fence_wait(producer->taken, round);
        producer->shader = shader;
        producer->constants = constants;
        producer->colour = colour;
        producer->list = list;
    }
    gpu_recorder_destroy(recorder);
}

static uint32_t first_texel(struct gpu_recorder *recorder)
{
    struct gpu_region to = gpu_whole_subresource(make_image(0, GPU_MEMORY_CACHED), 0);
    struct gpu_region from = gpu_whole_subresource(target->image, 0);
    void *texels;

    gpu_record_copy_image(recorder, &to, &from);
    REQUIRE_OK(gpu_map_image(recorder, to.image, 0, &texels));

    uint32_t texel = *(const uint32_t *)texels;
    gpu_release(to.image);
    return texel;
}

/* Replays the list often enough for its pipeline to be optimised. Its thread continues when the GPU has finished. */
static void replay(struct gpu_recorder *recorder, struct producer *producer, struct gpu_list *list, bool has_pixels)
{
    for (unsigned i = 0; i < 4; i++)
        gpu_record_list(recorder, list);
    gpu_release_after(producer->shader, recorder->serial);
    gpu_release_after(producer->constants, recorder->serial);
    gpu_release(list);
    churn(recorder, producer->colour);
    if (has_pixels && producer->colour % 2)
        CHECK_EQUAL(first_texel(recorder), producer->colour);
    gpu_record_signal(recorder, producer->taken, (producer->colour & 0xffff) + 1);
}

static void work_together(bool has_pixels)
{
    static const uint32_t position[] = {0xfffe0101, 1, 0xc00f0000, 0x90e40000, 0xffff}; /* mov oPos, v0 */
    static const float fullscreen_triangle[] = {-1, 1, 3, 1, -1, -3};

    REQUIRE(adapter_at(0));
    REQUIRE_OK(adapter_create_device(adapter_at(0), &device));
    rounds = is_full_run() ? 30 : 5;
    vertex_shader = make_shader(SHADER_VERTEX, position);
    vertices = make_buffer(sizeof(fullscreen_triangle), GPU_USE_VERTICES, GPU_MEMORY_DEVICE, fullscreen_triangle);
    target = make_view(GPU_USE_COLOUR_TARGET);

    struct gpu_recorder *recorder = gpu_recorder_create(device, false);
    for (struct producer *producer = producers; producer < producers + THREADS; producer++) {
        producer->taken = gpu_fence_create(0);
        producer->thread = thread_start("producer", THREAD_NORMAL, make_lists, producer);
    }
    for (unsigned done = 0, i = 0; done < rounds * THREADS; i = (i + 1) % THREADS) {
        struct gpu_list *list = atomic_exchange(&producers[i].list, NULL);

        if (list)
            replay(recorder, &producers[i], list, has_pixels);
        else
            thread_yield();
        done += list != NULL;
    }
    for (struct producer *producer = producers; producer < producers + THREADS; producer++) {
        thread_join(producer->thread);
        gpu_fence_release(producer->taken);
    }
    gpu_recorder_destroy(recorder);
    CHECK(!gpu_device_is_lost(device));
    gpu_release(vertex_shader);
    gpu_release(vertices);
    gpu_release(target);
    gpu_device_release(device);
}

#define UNVALIDATED "TRIPTYCH_WORKER_THREAD=on VK_INSTANCE_LAYERS= TRIPTYCH_SHADER_DUMP= "

TEST(eight_threads_create_and_record_while_one_draws, .environment = UNVALIDATED)
{
    work_together(true);
}

/* Pipelines are optimised in the background, and cached on disk, only on a GPU driver. */
TEST(the_same_with_background_optimisation_and_the_cache, .chip = "vangogh",
     .environment = UNVALIDATED "TRIPTYCH_SHADER_CACHE=on XDG_CACHE_HOME=/proc/self/cwd")
{
    work_together(false);
}
