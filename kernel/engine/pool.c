#include "pool.h"
#include "signals.h"

#include <pthread.h>
#include <stdatomic.h>

typedef struct {
    pool *owner;
    unsigned number;
    pthread_t thread;
} worker;

struct pool {
    pthread_mutex_t lock;
    pthread_cond_t wake, done;
    worker *workers;
    unsigned worker_count, busy;
    uint64_t job; /* counts them */
    bool open, closing;
    cmb_task *task;
    void *context;
    size_t count;
    atomic_size_t next;
};

static void take_tasks(pool *self, unsigned number)
{
    for (size_t index; (index = atomic_fetch_add(&self->next, 1)) < self->count;)
        self->task(self->context, index, number);
}

static void *work(void *argument)
{
    const worker *me = argument;
    pool *self = me->owner;
    void *stack = signals_give_stack();
    pthread_mutex_lock(&self->lock);
    for (uint64_t last_job = 0; !self->closing;) {
        if (!self->open || self->job == last_job) {
            pthread_cond_wait(&self->wake, &self->lock);
            continue;
        }
        last_job = self->job;
        self->busy++;
        pthread_mutex_unlock(&self->lock);
        take_tasks(self, me->number);
        pthread_mutex_lock(&self->lock);
        if (--self->busy == 0)
            pthread_cond_signal(&self->done);
    }
    pthread_mutex_unlock(&self->lock);
    signals_take_stack(stack);
    return NULL;
}

static pool *pool_start(unsigned threads)
{
    pool *self = CMB_NEW(pool, 1);
    pthread_mutex_init(&self->lock, NULL);
    pthread_cond_init(&self->wake, NULL);
    pthread_cond_init(&self->done, NULL);
    self->workers = CMB_NEW(worker, threads);
    for (unsigned number = 1; number < threads; number++) {
        worker *next = &self->workers[self->worker_count];
        *next = (worker){.owner = self, .number = number};
        /* With fewer threads the results are the same. */
        self->worker_count += pthread_create(&next->thread, NULL, work, next) == 0;
    }
    return self;
}

void pool_run(pool **started, unsigned threads, size_t count, cmb_task *task, void *context)
{
    if (threads < 2 || count < 2) {
        for (size_t index = 0; index < count; index++)
            task(context, index, 0);
        return;
    }
    pool *self = *started = *started ? *started : pool_start(threads);
    pthread_mutex_lock(&self->lock);
    self->task = task;
    self->context = context;
    self->count = count;
    self->next = 0;
    self->job++;
    self->open = true;
    pthread_mutex_unlock(&self->lock);
    pthread_cond_broadcast(&self->wake);
    take_tasks(self, 0);

    /* A worker that has not woken by now is not waited for. */
    pthread_mutex_lock(&self->lock);
    self->open = false;
    while (self->busy)
        pthread_cond_wait(&self->done, &self->lock);
    pthread_mutex_unlock(&self->lock);
}

void pool_free(pool *self)
{
    if (!self)
        return;
    pthread_mutex_lock(&self->lock);
    self->closing = true;
    pthread_mutex_unlock(&self->lock);
    pthread_cond_broadcast(&self->wake);
    for (unsigned i = 0; i < self->worker_count; i++)
        pthread_join(self->workers[i].thread, NULL);
    free(self->workers);
    free(self);
}
