/* Counts instructions by single-stepping. Unlike a time, the count is not distorted by an emulator. */
#include "bench.h"

#include <psapi.h>

enum { TRAP_FLAG = 0x100 };

static MODULEINFO counted;
static volatile bool is_stepping;
static volatile uint64_t count;

static LONG WINAPI step(EXCEPTION_POINTERS *exception)
{
    uintptr_t address = (uintptr_t)exception->ExceptionRecord->ExceptionAddress;

    if (exception->ExceptionRecord->ExceptionCode != EXCEPTION_SINGLE_STEP)
        return EXCEPTION_CONTINUE_SEARCH;
    count += address - (uintptr_t)counted.lpBaseOfDll < counted.SizeOfImage;
    if (is_stepping)
        exception->ContextRecord->EFlags |= TRAP_FLAG;
    return EXCEPTION_CONTINUE_EXECUTION;
}

uint64_t count_instructions(const void *module, void (*run)(void))
{
    void *handler = AddVectoredExceptionHandler(TRUE, step);

    GetModuleInformation(GetCurrentProcess(), (HMODULE)module, &counted, sizeof(counted));
    count = 0;
    is_stepping = true;
    RaiseException(EXCEPTION_SINGLE_STEP, 0, 0, NULL);
    run();
    is_stepping = false;
    RemoveVectoredExceptionHandler(handler);
    return count;
}
