/* Blocks that are freed together. */
#ifndef KERNEL_ENGINE_ARENA_H
#define KERNEL_ENGINE_ARENA_H

#include <camber/memory.h>

typedef struct {
    void **blocks;
    size_t count;
} arena;

void *arena_keep(arena *owner, void *block);
const char *arena_text(arena *owner, const char *text);
void arena_free(arena *owner);

#endif
