/* Bytes that may be damaged, and their compression. */
#ifndef SOURCE_BAG_SPAN_H
#define SOURCE_BAG_SPAN_H

#include <camber/memory.h>

/* Once it has run out it has failed, and gives zeros. */
typedef struct {
    const uint8_t *data;
    size_t size;
    bool failed;
} span;

span take_span(span *from, uint64_t size);
span take_sized(span *from); /* after its length in 32 bits */
uint64_t take_number(span *from, size_t size);
bool span_is(span bytes, const char *text);
void set_text(char **text, span bytes);

typedef enum { UNPACKED_WHOLE, UNPACKED_PART, UNKNOWN_METHOD } unpacked;

/* By "zstd", "lz4" or "bz2", up to 1 GiB. What comes before a cut or damage is kept. The size is a hint. */
unpacked unpack(span method, span packed, size_t size, cmb_bytes *into);

#define ZSTD_MAGIC "\x28\xb5\x2f\xfd"

#endif
