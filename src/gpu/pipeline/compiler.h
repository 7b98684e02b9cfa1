/* The pool of background compiler threads. They start on demand, and sleep when there is no work. */
#pragma once

#include "base/containers/list.h"
#include "base/thread.h"

#include <stdatomic.h>

enum job_state { JOB_IDLE, JOB_QUEUED, JOB_RUNNING };
/* NEEDED: a draw will wait for it. OPTIONAL: it makes draws faster. SPECULATIVE: a draw is unlikely to need it. */
enum job_priority { JOB_NEEDED, JOB_OPTIONAL, JOB_SPECULATIVE, JOB_PRIORITY_COUNT };
enum { MAX_COMPILER_THREADS = 16 };

/* A job is embedded in the object that it works on. A zeroed job is idle. */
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
    struct thread *threads[MAX_COMPILER_THREADS];
    unsigned thread_count, thread_limit, sleeping, optional_running;
    unsigned unfinished; /* jobs that are queued or running */
    bool ending;
};

void compiler_init(struct compiler *compiler);
void compiler_finish(struct compiler *compiler); /* all jobs must be idle */

/* Queuing a queued job can only raise its priority. Queuing a running job makes it run once more. */
void compiler_queue(struct compiler *compiler, struct job *job, enum job_priority priority, void (*run)(struct job *));
/* Waits until the job is idle, and runs it in this thread if it has not started. True if it was not idle. */
bool compiler_complete(struct compiler *compiler, struct job *job);
/* Waits for the job if it is running, and removes it from the queue otherwise. */
void compiler_cancel(struct compiler *compiler, struct job *job);
