#include "packer.h"

#include <stdlib.h>

enum { MEMORY_LEVEL = 8, HELD_BACK = 1 << (MEMORY_LEVEL + 7) }; /* bytes: zlib's open block */

static void write_block(packer *self)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    char text[PACKER_BLOCK / 3 * 4], *end = text;
    size_t size = PACKER_BLOCK - self->zlib.avail_out;
    for (size_t at = 0; at < size; at += 3) {
        uint32_t bits = 0;
        for (size_t i = 0; i < 3; i++)
            bits = bits << 8 | (at + i < size ? self->block[at + i] : 0);
        for (size_t i = 0; i < 4; i++)
            *end++ = (char)(at + i <= size ? digits[bits >> (18 - 6 * i) & 63] : '=');
    }
    fwrite(text, 1, (size_t)(end - text), self->file);
    self->zlib.next_out = self->block;
    self->zlib.avail_out = PACKER_BLOCK;
}

void packer_open(packer *self, FILE *file)
{
    self->file = file;
    self->zlib = (z_stream){.next_out = self->block, .avail_out = PACKER_BLOCK};
    if (deflateInit2(&self->zlib, Z_BEST_SPEED, Z_DEFLATED, MAX_WBITS, MEMORY_LEVEL, Z_RLE) != Z_OK)
        abort(); /* out of memory */
}

void packer_write(packer *self, const void *bytes, size_t size)
{
    self->zlib.next_in = bytes;
    self->zlib.avail_in = (uInt)size;
    while (self->zlib.avail_in) {
        deflate(&self->zlib, Z_NO_FLUSH);
        if (!self->zlib.avail_out)
            write_block(self);
    }
}

double packer_size(const packer *self)
{
    return 4.0 / 3 * (double)(self->zlib.total_out + HELD_BACK);
}

void packer_finish(packer *self)
{
    while (deflate(&self->zlib, Z_FINISH) == Z_OK)
        write_block(self);
    write_block(self);
}

void packer_free(packer *self)
{
    if (self->file)
        deflateEnd(&self->zlib);
}
