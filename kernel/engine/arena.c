#include "arena.h"

void *arena_keep(arena *owner, void *block)
{
    CMB_PUSH(owner->blocks, owner->count, block);
    return block;
}

const char *arena_text(arena *owner, const char *text)
{
    return text ? arena_keep(owner, cmb_copy_text(text)) : NULL;
}

void arena_free(arena *owner)
{
    for (size_t i = 0; i < owner->count; i++)
        free(owner->blocks[i]);
    free(owner->blocks);
    *owner = (arena){0};
}
