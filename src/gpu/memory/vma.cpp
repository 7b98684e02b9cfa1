/* Compiles the Vulkan Memory Allocator, which is C++. */
#include <atomic>
#include <cstddef>

extern "C" {
#include "base/thread.h"
}

static void *allocate_with_reserve(size_t size, size_t alignment);

/* MinGW's std::shared_mutex is slow, and brings half a megabyte of the C++ library along. */
struct plain_lock {
    struct mutex mutex = {};

    void Lock()
    {
        mutex_lock(&mutex);
    }
    void Unlock()
    {
        mutex_unlock(&mutex);
    }
    void LockRead()
    {
        Lock();
    }
    void UnlockRead()
    {
        Unlock();
    }
    void LockWrite()
    {
        Lock();
    }
    void UnlockWrite()
    {
        Unlock();
    }
};

#define VMA_SYSTEM_ALIGNED_MALLOC allocate_with_reserve
#define VMA_MUTEX plain_lock
#define VMA_RW_MUTEX plain_lock
#define VMA_IMPLEMENTATION
#include "gpu/memory/vma.h"

/* VMA crashes if a host allocation fails, so keep a reserve that can be freed for a second try. */
static void *allocate_with_reserve(size_t size, size_t alignment)
{
    static const size_t RESERVE_SIZE = 1 << 20;
    static std::atomic<void *> reserve;
    void *memory = vma_aligned_alloc(alignment, size);

    if (!memory) {
        vma_aligned_free(reserve.exchange(nullptr));
        return vma_aligned_alloc(alignment, size);
    }
    if (!reserve)
        vma_aligned_free(reserve.exchange(vma_aligned_alloc(alignof(double), RESERVE_SIZE)));
    return memory;
}
