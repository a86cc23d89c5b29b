/* Allocation that cannot fail, and arrays that grow. Release everything with free().
 * When memory runs out the process aborts, and the kernel names the node. */
#ifndef CAMBER_MEMORY_H
#define CAMBER_MEMORY_H

#include <camber/type.h>
#include <stdlib.h>
#include <string.h>

CMB_BEGIN_DECLS

/* Zeroed, and never NULL. */
void *cmb_alloc(size_t count, size_t size) __attribute__((malloc, returns_nonnull));
char *cmb_copy_text(const char *text) __attribute__((malloc, returns_nonnull));
char *cmb_format(const char *format, ...) CMB_PRINTF(1) __attribute__((malloc, returns_nonnull));

/* Keeps the content. Never shrinks, so a buffer that is reused each frame stops allocating. */
void *cmb_reserve(void *array, size_t count, size_t size) __attribute__((returns_nonnull));

/* Start it zeroed, set `size` to 0 to reuse it, and free its data. */
typedef struct {
    uint8_t *data;
    size_t size;
} cmb_bytes;

/* Appends, and returns where. With no source the new bytes are zero. */
uint8_t *cmb_bytes_add(cmb_bytes *bytes, const void *source, size_t size);

CMB_END_DECLS

#define CMB_NEW(type, count) ((type *)cmb_alloc((count), sizeof(type)))
#define CMB_RESERVE(array, count)                                                                            \
    ((array) = (__typeof__(array))cmb_reserve((array), (count), sizeof *(array)))

/* Reserves `count` elements and zeroes them. */
#define CMB_RESERVE_ZEROED(array, count) memset(CMB_RESERVE(array, count), 0, (count) * sizeof *(array))

/* Appends a value, which may be a compound literal but must not refer to the array or its count. */
#define CMB_PUSH(array, count, ...) (CMB_RESERVE(array, (count) + 1), (array)[(count)++] = __VA_ARGS__)

#endif
