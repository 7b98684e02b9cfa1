/* Threads, locks and the clock, on Windows and on Linux. A zero-initialised mutex or condition is ready for use. */
#pragma once

#include "base/util.h"

#ifdef _WIN32
/* SRWLOCK and CONDITION_VARIABLE, without <windows.h>. */
struct mutex {
    void *state;
};

struct condition {
    void *state;
};
#else
#include <pthread.h>

struct mutex {
    pthread_mutex_t state;
};

struct condition {
    pthread_cond_t state;
};
#endif

/* Not recursive. */
void mutex_lock(struct mutex *mutex);
bool mutex_try_lock(struct mutex *mutex);
void mutex_unlock(struct mutex *mutex);

void condition_wait(struct condition *condition, struct mutex *mutex);
bool condition_wait_for(struct condition *condition, struct mutex *mutex, uint32_t milliseconds); /* false: timed out */
void condition_wake_one(struct condition *condition);
void condition_wake_all(struct condition *condition);

struct thread;

enum thread_priority { THREAD_NORMAL, THREAD_BACKGROUND };

/* NULL if the thread could not start. `name` must outlive the thread. */
struct thread *thread_start(const char *name, enum thread_priority priority, void (*run)(void *), void *argument);
void thread_join(struct thread *thread); /* also frees `thread` */
void thread_yield(void);
uintptr_t thread_current_id(void); /* of the calling thread; never zero */
unsigned processor_count(void);    /* the processors in this process's affinity mask */

/* True during process exit, once Windows has killed the other threads. Waiting for one of them would hang. */
bool process_is_exiting(void);

uint64_t clock_nanoseconds(void); /* monotonic */
