#include <camber/memory.h>
#include <malloc.h>
#include <stdarg.h>
#include <stdio.h>

static void *checked(void *block)
{
    if (!block) {
        fputs("camber: out of memory\n", stderr);
        abort();
    }
    return block;
}

void *cmb_alloc(size_t count, size_t size)
{
    return checked(calloc(count ? count : 1, size ? size : 1));
}

char *cmb_copy_text(const char *text)
{
    return checked(strdup(text));
}

char *cmb_format(const char *format, ...)
{
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    return checked(length < 0 ? NULL : text);
}

void *cmb_reserve(void *array, size_t count, size_t size)
{
    size_t needed, held = malloc_usable_size(array);
    if (__builtin_mul_overflow(count ? count : 1, size, &needed))
        return checked(NULL);
    if (array && needed <= held)
        return array;
    return checked(realloc(array, needed > 2 * held ? needed : 2 * held));
}

uint8_t *cmb_bytes_add(cmb_bytes *bytes, const void *source, size_t size)
{
    uint8_t *end = CMB_RESERVE(bytes->data, bytes->size + size) + bytes->size;
    bytes->size += size;
    return source ? memcpy(end, source, size) : memset(end, 0, size);
}
