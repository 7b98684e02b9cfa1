#include "gpu/pipeline/compiler.h"

#include "base/log.h"
#include "base/os/exit.h"

void compiler_init(struct compiler *compiler)
{
    /* A 32-bit process has little address space for stacks. */
    unsigned max_count = sizeof(void *) == 4 ? 4 : MAX_COMPILER_THREADS;

    compiler->thread_limit = CLAMP(processor_count() - 1, 1, max_count);
    for (size_t i = 0; i < COUNT_OF(compiler->queues); i++)
        list_init(&compiler->queues[i]);
}

void compiler_finish(struct compiler *compiler)
{
    mutex_lock(&compiler->lock);
    compiler->ending = true;
    mutex_unlock(&compiler->lock);
    condition_wake_all(&compiler->queued);
    for (unsigned i = 0; i < compiler->thread_count; i++)
        thread_join(compiler->threads[i]);
}

/* The owner may free an idle job at once, so it must not be touched after this. */
static void retire(struct compiler *compiler, struct job *job)
{
    job->state = JOB_IDLE;
    if (!--compiler->unfinished)
        log_debug("The compilers are idle.");
}

static void run_unlocked(struct compiler *compiler, struct job *job, bool is_own_thread)
{
    list_remove(&job->link);
    job->state = JOB_RUNNING;
    mutex_unlock(&compiler->lock);
    if (is_own_thread)
        exit_guard_enter();
    job->run(job);
    if (is_own_thread)
        exit_guard_leave();
    mutex_lock(&compiler->lock);
    if (job->repeats) {
        job->repeats = false;
        job->state = JOB_QUEUED;
        list_append(&compiler->queues[job->priority], &job->link);
    } else {
        retire(compiler, job);
    }
    condition_wake_all(&compiler->finished);
}

/* Optional jobs run during gameplay, so they get only a third of the threads. */
static void work(void *argument)
{
    struct compiler *compiler = argument;

    mutex_lock(&compiler->lock);
    while (!compiler->ending) {
        struct job *needed = LIST_FIRST(&compiler->queues[JOB_NEEDED], struct job, link);
        struct job *optional = LIST_FIRST(&compiler->queues[JOB_OPTIONAL], struct job, link);
        if (!optional)
            optional = LIST_FIRST(&compiler->queues[JOB_SPECULATIVE], struct job, link);
        if (needed) {
            run_unlocked(compiler, needed, true);
        } else if (optional && compiler->optional_running < divide_up(compiler->thread_limit, 3)) {
            compiler->optional_running++;
            run_unlocked(compiler, optional, true);
            compiler->optional_running--;
        } else {
            compiler->sleeping++;
            condition_wait(&compiler->queued, &compiler->lock);
            compiler->sleeping--;
        }
    }
    mutex_unlock(&compiler->lock);
}

void compiler_queue(struct compiler *compiler, struct job *job, enum job_priority priority, void (*run)(struct job *))
{
    mutex_lock(&compiler->lock);
    bool is_pending = job->state == JOB_QUEUED || job->repeats;
    if (is_pending && job->priority <= priority) {
        mutex_unlock(&compiler->lock);
        return;
    }
    job->priority = priority;
    if (job->state == JOB_RUNNING) {
        job->repeats = true;
    } else {
        if (is_pending)
            list_remove(&job->link);
        else if (!compiler->unfinished++)
            log_debug("The compilers are busy.");
        job->run = run;
        job->state = JOB_QUEUED;
        list_append(&compiler->queues[priority], &job->link);
    }
    if (!compiler->sleeping && compiler->thread_count < compiler->thread_limit) {
        /* If no thread can be started, the job runs in the first thread that needs its result. */
        struct thread *thread = thread_start("triptych-shader", THREAD_BACKGROUND, work, compiler);
        if (thread)
            compiler->threads[compiler->thread_count++] = thread;
    }
    mutex_unlock(&compiler->lock);
    condition_wake_one(&compiler->queued);
}

static bool settle(struct compiler *compiler, struct job *job, bool run)
{
    if (job->state == JOB_IDLE)
        return false;

    mutex_lock(&compiler->lock);
    while (job->state != JOB_IDLE) {
        if (job->state == JOB_RUNNING) {
            condition_wait(&compiler->finished, &compiler->lock);
        } else if (run) {
            run_unlocked(compiler, job, false);
        } else {
            list_remove(&job->link);
            retire(compiler, job);
        }
    }
    mutex_unlock(&compiler->lock);
    return true;
}

bool compiler_complete(struct compiler *compiler, struct job *job)
{
    return settle(compiler, job, true);
}

void compiler_cancel(struct compiler *compiler, struct job *job)
{
    settle(compiler, job, false);
}
