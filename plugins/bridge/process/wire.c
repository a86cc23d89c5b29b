#include "wire.h"

#include <camber/cdr.h>
#include <errno.h>
#include <sys/socket.h>
#include <unistd.h>

enum { HEADER = 8, USUAL_FRAME = 1 << 16 };
static const char MARK[4] = {'C', 'M', 'B', 1}; /* with the protocol's version */

void encode(cmb_bytes *bytes, const cmb_type *type, const void *message)
{
    cmb_cdr_write(&(cmb_cdr_writer){.bytes = bytes, .origin = bytes->size}, type, message);
}

bool wire_send(wire *self, const cmb_type *type, const void *message)
{
    self->out.size = 0;
    memcpy(cmb_bytes_add(&self->out, NULL, HEADER), MARK, sizeof MARK);
    encode(&self->out, type, message);
    memcpy(self->out.data + sizeof MARK, &(uint32_t){(uint32_t)(self->out.size - HEADER)}, sizeof(uint32_t));
    for (size_t sent = 0; sent < self->out.size;) {
        ssize_t count = send(self->socket, self->out.data + sent, self->out.size - sent, MSG_NOSIGNAL);
        if (count < 0 && errno != EINTR)
            return false;
        sent += count > 0 ? (size_t)count : 0;
    }
    return true;
}

wire_result wire_receive(wire *self, const cmb_type *type, void *message)
{
    cmb_bytes *in = &self->in;
    for (;;) {
        uint32_t size = 0;
        if (in->size >= HEADER)
            memcpy(&size, in->data + sizeof MARK, sizeof size);
        bool marked =
            !in->size || memcmp(in->data, MARK, in->size < sizeof MARK ? in->size : sizeof MARK) == 0;
        if (!marked || size > WIRE_LARGEST || in->size > HEADER + (size_t)size)
            return WIRE_GARBAGE;
        if (in->size == HEADER + (size_t)size)
            break;
        size_t room = size ? HEADER + (size_t)size : USUAL_FRAME;
        ssize_t count = recv(self->socket, CMB_RESERVE(in->data, room) + in->size, room - in->size, 0);
        if (count <= 0)
            return count < 0 && (errno == EAGAIN || errno == EINTR) ? WIRE_WAITING : WIRE_CLOSED;
        in->size += (size_t)count;
    }
    cmb_cdr_reader reader = {.data = in->data + HEADER, .size = in->size - HEADER};
    cmb_cdr_read(&reader, type, message);
    in->size = 0;
    return reader.failed ? WIRE_GARBAGE : WIRE_OK;
}

void wire_close(wire *self)
{
    if (self->socket > 0)
        close(self->socket);
    free(self->out.data);
    free(self->in.data);
    *self = (wire){0};
}
