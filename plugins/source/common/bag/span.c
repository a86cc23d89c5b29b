#include "span.h"

span take_span(span *from, uint64_t size)
{
    from->failed |= size > from->size;
    if (from->failed)
        return (span){from->data, 0, true};
    span taken = {from->data, size, false};
    from->data += size;
    from->size -= size;
    return taken;
}

uint64_t take_number(span *from, size_t size)
{
    span bytes = take_span(from, size);
    uint64_t number = 0;
    for (size_t i = 0; i < bytes.size; i++)
        number |= (uint64_t)bytes.data[i] << 8 * i;
    return number;
}

span take_sized(span *from)
{
    return take_span(from, take_number(from, sizeof(uint32_t)));
}

bool span_is(span bytes, const char *text)
{
    return bytes.size == strlen(text) && (!bytes.size || memcmp(bytes.data, text, bytes.size) == 0);
}

void set_text(char **text, span bytes)
{
    free(*text);
    *text = CMB_NEW(char, bytes.size + 1);
    if (bytes.size)
        memcpy(*text, bytes.data, bytes.size);
}
