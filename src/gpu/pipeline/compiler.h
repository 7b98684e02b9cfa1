/* The threads that compile in the background. They start when there is work, and sleep when there is none. */
#pragma once

#include "base/containers/list.h"
#include "base/thread.h"

#include <stdatomic.h>

enum job_state { JOB_IDLE, JOB_QUEUED, JOB_RUNNING };
/* What a draw will wait for, what makes draws faster, and what a draw might wait for, though it is unlikely. */
enum job_priority { JOB_NEEDED, JOB_OPTIONAL, JOB_SPARE, JOB_PRIORITY_COUNT };
enum { MOST_COMPILER_THREADS = 16 };

/* Lies inside whatever it works on. Zero-initialised means idle. */
struct job {
    struct list link;
    _Atomic enum job_state state;
    enum job_priority priority;
    bool repeats; /* it was queued again while it ran */
    void (*run)(struct job *job);
};

struct compiler {
    struct mutex lock;
    struct condition queued, finished;
    struct list queues[JOB_PRIORITY_COUNT];
    struct thread *threads[MOST_COMPILER_THREADS];
    unsigned thread_count, thread_limit, sleeping, optional_running;
    unsigned unfinished; /* jobs */
    bool ending;
};

void compiler_init(struct compiler *compiler);
void compiler_finish(struct compiler *compiler); /* every job is idle by now */

/* A job that is queued already only gains priority. One that is running will run once more. */
void compiler_queue(struct compiler *compiler, struct job *job, enum job_priority priority, void (*run)(struct job *));
/* Returns once the job is idle, having run it here if it had not started. True if it was not idle before. */
bool compiler_complete(struct compiler *compiler, struct job *job);
/* The same, except that a job which had not started never does. */
void compiler_cancel(struct compiler *compiler, struct job *job);
