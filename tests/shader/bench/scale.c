/* Measures how the cost of translating DXIL grows from 5,000 instructions to 50,000, for several shapes of code. */
#include "base/memory.h"
#include "shader/runner/code.h"
#include "shader/unit/target.h"

#include <stdlib.h>
#include <string.h>
#include <windows.h>

enum { FEW = 5000, MANY = 50000, ROUNDS = 3, INSTRUCTIONS_PER_ROUND = 100000 };

/*
 * Each snippet repeats. It reads %x# in block b#, and defines %x$ for block b$: # is its number, $ the next, ? a
 * constant.
 */
static const struct shape {
    const char *name, *snippet;
} shapes[] = {
    {"arithmetic", "%p# = mul i32 %x#, ?\n"
                   "%q# = lshr i32 %p#, %b\n"
                   "%f# = uitofp i32 %q# to float\n"
                   "%g# = fmul fast float %f#, %f#\n"
                   "%h# = fptoui float %g# to i32\n"
                   "%x$ = xor i32 %h#, ?\n"
                   "br label %b$\n"},
    {"branches", "%c# = icmp ult i32 %x#, ?\n"
                 "br i1 %c#, label %t#, label %e#\n"
                 "t#: %p# = mul i32 %x#, %b\n"
                 "br label %j#\n"
                 "e#: %q# = add i32 %x#, ?\n"
                 "call void @dx.op.bufferStore.i32(i32 69, %dx.types.Handle %out, i32 %q#, i32 undef, i32 %x#, "
                 "i32 undef, i32 undef, i32 undef, i8 1)\n"
                 "br label %j#\n"
                 "j#: %x$ = phi i32 [%p#, %t#], [%q#, %e#]\n"
                 "br label %b$\n"},
    {"loops", "br label %o#\n"
              "o#: %u# = phi i32 [%x#, %b#], [%w#, %l#]\n"
              "br label %i#\n"
              "i#: %v# = phi i32 [%u#, %o#], [%w#, %m#]\n"
              "%w# = mul i32 %v#, ?\n"
              "%c# = icmp ult i32 %w#, %b\n"
              "br i1 %c#, label %j#, label %m#\n"
              "m#: %d# = icmp ult i32 %w#, %c\n"
              "br i1 %d#, label %i#, label %l#\n"
              "l#: %e# = icmp ult i32 %w#, %d\n"
              "br i1 %e#, label %o#, label %j#\n"
              "j#: %x$ = phi i32 [%v#, %i#], [%u#, %l#]\n"
              "br label %b$\n"},
    {"returns", "%x$ = mul i32 %x#, ?\n"
                "%c# = icmp eq i32 %x$, %b\n"
                "br i1 %c#, label %exit, label %b$\n"},
    {"switches", "switch i32 %x#, label %j# [i32 1, label %s# i32 ?, label %t#]\n"
                 "s#: %p# = mul i32 %x#, %b\n"
                 "br label %t#\n"
                 "t#: %q# = phi i32 [%p#, %s#], [%c, %b#]\n"
                 "%r# = xor i32 %q#, ?\n"
                 "br label %j#\n"
                 "j#: %x$ = phi i32 [%r#, %t#], [%x#, %b#]\n"
                 "br label %b$\n"},
    {"irreducible", "%c# = icmp ult i32 %x#, ?\n"
                    "br i1 %c#, label %s#, label %t#\n"
                    "s#: %p# = phi i32 [%x#, %b#], [%x$, %t#]\n"
                    "%q# = mul i32 %p#, %b\n"
                    "br label %t#\n"
                    "t#: %r# = phi i32 [%x#, %b#], [%q#, %s#]\n"
                    "%x$ = add i32 %r#, ?\n"
                    "%d# = icmp ult i32 %x$, %c\n"
                    "br i1 %d#, label %s#, label %b$\n"},
};

struct cost {
    double milliseconds;
    size_t memory, words;
};

static struct shader_code make_shader(const struct shape *shape, unsigned instructions)
{
    struct text text = {0};
    uint64_t random = 1;
    unsigned snippet = 0;

    text_append(&text, "define void @each(i32 %%x0, i32 %%b, i32 %%c, i32 %%d) {\nb0:\n"
                       "%%out = call %%dx.types.Handle @dx.op.createHandle(i32 57, i8 1, i32 0, i32 7, i1 false)\n");
    for (unsigned count = 0; count < instructions; text_append(&text, "b%u:\n", ++snippet)) {
        for (const char *at = shape->snippet; *at; count += *at++ == '\n') {
            if (*at == '#' || *at == '$')
                text_append(&text, "%u", snippet + (*at == '$'));
            else
                text_append(&text, *at == '?' ? "%u" : "%c",
                            *at == '?' ? 2 + random_below(&random, 1u << 30) : (uint32_t)*at);
        }
    }
    text_append(&text, "call void @put(i32 %%x%u)\nbr label %%exit\nexit:\nret void\n}\n", snippet);

    struct shader_code code = assemble_llvm(text.characters);

    text_free(&text);
    return code;
}

static double cpu_milliseconds(void)
{
    ULARGE_INTEGER unused, kernel, user;

    GetThreadTimes(GetCurrentThread(), (FILETIME *)&unused, (FILETIME *)&unused, (FILETIME *)&kernel,
                   (FILETIME *)&user);
    return (double)(kernel.QuadPart + user.QuadPart) / 1e4;
}

static void translate(struct shader_code code, struct cost *cost)
{
    struct shader_program *program = NULL;
    struct shader_error error = {"it was not assembled"};
    struct shader_spirv spirv = {0};

    if (code.data && !shader_parse(code.data, code.size, &program, &error)) {
        struct shader_target target = make_target(shader_info(program), BY_DESCRIPTORS);

        shader_emit(program, &target, &spirv, &error);
        memory_free((void *)target.locations);
    }
    if (!spirv.words) {
        printf("The shader failed: %s\n", error.message);
        exit(1);
    }
    cost->memory = spirv.working_memory;
    cost->words = spirv.count;
    memory_free(spirv.words);
    shader_free(program);
}

/* The CPU clock is coarse, so a round repeats the work. The fastest round has the least noise, and is kept. */
static void run_round(struct shader_code code, unsigned instructions, struct cost *cost)
{
    unsigned repeats = INSTRUCTIONS_PER_ROUND / instructions;
    double start = cpu_milliseconds();

    for (unsigned i = 0; i < repeats; i++)
        translate(code, cost);

    double each = (cpu_milliseconds() - start) / repeats;

    cost->milliseconds = cost->milliseconds ? MIN(cost->milliseconds, each) : each;
}

int main(int count, char **arguments)
{
    for (const struct shape *shape = shapes; shape < shapes + COUNT_OF(shapes); shape++) {
        if (count > 1 && strcmp(arguments[1], shape->name) != 0)
            continue;

        struct shader_code few = make_shader(shape, FEW), many = make_shader(shape, MANY);
        struct cost less = {0}, more = {0};

        for (unsigned round = 0; round < ROUNDS; round++) {
            run_round(few, FEW, &less);
            run_round(many, MANY, &more);
        }
        printf("%-12s ms %6.1f / %5.2f = %4.1f   MB %5.1f / %4.1f = %4.1f   words %7zu / %6zu = %4.1f\n", shape->name,
               more.milliseconds, less.milliseconds, more.milliseconds / less.milliseconds, (double)more.memory / MIB,
               (double)less.memory / MIB, (double)more.memory / (double)less.memory, more.words, less.words,
               (double)more.words / (double)less.words);
        fflush(stdout);
        memory_free(few.data);
        memory_free(many.data);
    }
    return 0;
}
