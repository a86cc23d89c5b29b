/* Protocol Buffers' wire format: a message is a row of numbered fields. */
#ifndef PROTOBUF_H
#define PROTOBUF_H

#include <stdbool.h>
#include <stdint.h>

typedef enum { WIRE_VARINT = 0, WIRE_64_BITS = 1, WIRE_BYTES = 2, WIRE_32_BITS = 5 } wire_type;

typedef struct {
    const uint8_t *at, *end;
    const uint8_t **fault; /* where the file first made no sense; all its messages share this */
} wire_message;

typedef struct {
    uint64_t number, integer;
    wire_type type;
    wire_message content; /* the value's bytes, of any type */
} wire_field;

/* Both are false at the message's end, and after a fault. */
bool wire_varint(wire_message *message, uint64_t *value);
bool wire_next(wire_message *message, wire_field *field);

#endif
