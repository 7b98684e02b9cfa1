/* Saves bytecode and SPIR-V for the shader_dump setting. */
#include "shader/dump.h"

#include "base/files/file.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/settings.h"
#include "base/containers/table.h"
#include "base/text.h"
#include "shader/program.h"

#include <inttypes.h>
#include <string.h>

static void save(char *path, const void *data, size_t size)
{
    if (!path || !file_write(path, data, size))
        log_once(LOG_WARNING, "Shaders cannot be saved in %s.", settings()->shader_dump);
    memory_free(path);
}

/* DXBC and DXIL share a container format, so both are saved as .cso ("compiled shader object"), as fxc and dxc do. */
void shader_dump_bytecode(const void *code, size_t size)
{
    const char *folder = settings()->shader_dump;

    if (folder && code && size >= 4)
        save(text_format("%s/%016" PRIx64 ".%s", folder, hash_bytes(code, size),
                         memcmp(code, "DXBC", 4) ? "sm1" : "cso"),
             code, size);
}

void shader_dump_spirv(const struct shader_program *program, const void *spirv, size_t size)
{
    const char *folder = settings()->shader_dump;
    struct span code = program->source.code;

    if (folder)
        save(text_format("%s/%016" PRIx64 "-%016" PRIx64 ".spv", folder, hash_bytes(code.data, code.size),
                         hash_bytes(spirv, size)),
             spirv, size);
}
