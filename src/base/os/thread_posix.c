#include "base/thread.h"

#include "base/memory.h"

#include <sched.h>
#include <time.h>

struct thread {
    pthread_t handle;
    void (*run)(void *);
    void *argument;
};

void mutex_lock(struct mutex *mutex)
{
    pthread_mutex_lock(&mutex->state);
}

bool mutex_try_lock(struct mutex *mutex)
{
    return !pthread_mutex_trylock(&mutex->state);
}

void mutex_unlock(struct mutex *mutex)
{
    pthread_mutex_unlock(&mutex->state);
}

void condition_wait(struct condition *condition, struct mutex *mutex)
{
    pthread_cond_wait(&condition->state, &mutex->state);
}

bool condition_wait_for(struct condition *condition, struct mutex *mutex, uint32_t milliseconds)
{
    uint64_t end = clock_nanoseconds() + milliseconds * 1000000ull;
    struct timespec deadline = {.tv_sec = (time_t)(end / 1000000000), .tv_nsec = (long)(end % 1000000000)};

    return !pthread_cond_clockwait(&condition->state, &mutex->state, CLOCK_MONOTONIC, &deadline);
}

void condition_wake_one(struct condition *condition)
{
    pthread_cond_signal(&condition->state);
}

void condition_wake_all(struct condition *condition)
{
    pthread_cond_broadcast(&condition->state);
}

static void *thread_main(void *argument)
{
    struct thread *thread = argument;

    thread->run(thread->argument);
    return NULL;
}

struct thread *thread_start(const char *name, enum thread_priority priority, void (*run)(void *), void *argument)
{
    struct thread *thread = NEW(struct thread);

    if (!thread)
        return NULL;
    thread->run = run;
    thread->argument = argument;
    if (pthread_create(&thread->handle, NULL, thread_main, thread)) {
        memory_free(thread);
        return NULL;
    }
    pthread_setname_np(thread->handle, name);
    if (priority == THREAD_BACKGROUND)
        pthread_setschedparam(thread->handle, SCHED_BATCH, &(struct sched_param){0});
    return thread;
}

void thread_join(struct thread *thread)
{
    pthread_join(thread->handle, NULL);
    memory_free(thread);
}

void thread_yield(void)
{
    sched_yield();
}

uintptr_t thread_current_id(void)
{
    return pthread_self();
}

unsigned processor_count(void)
{
    cpu_set_t allowed;

    return sched_getaffinity(0, sizeof(allowed), &allowed) ? 1 : CPU_COUNT(&allowed);
}

bool process_is_exiting(void)
{
    return false;
}

uint64_t clock_nanoseconds(void)
{
    struct timespec now;

    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000000000ull + now.tv_nsec;
}
