/* The threads behind parallel_for. They start when first needed; the caller is worker 0. */
#ifndef KERNEL_ENGINE_POOL_H
#define KERNEL_ENGINE_POOL_H

#include <camber/host.h>

typedef struct pool pool;

void pool_run(pool **started, unsigned threads, size_t count, cmb_task *task, void *context);
void pool_free(pool *self);

#endif
