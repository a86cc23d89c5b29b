/* A stream of bytes, deflated and written as base 64. */
#ifndef OUTPUT_REPORT_PACKER_H
#define OUTPUT_REPORT_PACKER_H

#include <stdint.h>
#include <stdio.h>
#define ZLIB_CONST
#include <zlib.h>

enum { PACKER_BLOCK = 3 * 4096 };

typedef struct {
    FILE *file;
    z_stream zlib;
    uint8_t block[PACKER_BLOCK];
} packer;

void packer_open(packer *self, FILE *file);
void packer_write(packer *self, const void *bytes, size_t size);
/* The bytes that the file has, or will have, of all that was written so far; a little too many. */
double packer_size(const packer *self);
void packer_finish(packer *self);
void packer_free(packer *self);

#endif
