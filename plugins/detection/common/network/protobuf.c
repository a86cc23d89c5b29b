#include "protobuf.h"

static bool fault_at(wire_message *message, const uint8_t *place)
{
    if (!*message->fault)
        *message->fault = place;
    return false;
}

bool wire_varint(wire_message *message, uint64_t *value)
{
    const uint8_t *start = message->at;
    *value = 0;
    if (start == message->end || *message->fault)
        return false;
    for (int shift = 0; shift < 64 && message->at < message->end; shift += 7) {
        uint8_t byte = *message->at++;
        *value |= (uint64_t)(byte & 0x7f) << shift;
        if (byte < 0x80)
            return true;
    }
    return fault_at(message, start);
}

bool wire_next(wire_message *message, wire_field *field)
{
    const uint8_t *start = message->at;
    uint64_t key, length = 0;
    if (!wire_varint(message, &key))
        return false;
    *field = (wire_field){.number = key >> 3, .type = (wire_type)(key & 7), .content = *message};
    bool sound = true;
    if (field->type == WIRE_VARINT) {
        sound = wire_varint(message, &field->integer);
    } else if (field->type == WIRE_BYTES) {
        sound = wire_varint(message, &length);
        field->content.at = message->at;
    } else {
        sound = field->type == WIRE_32_BITS || field->type == WIRE_64_BITS;
        length = field->type == WIRE_32_BITS ? 4 : 8;
    }
    if (!sound || !field->number || length > (uint64_t)(message->end - message->at))
        return fault_at(message, start);
    field->content.end = message->at += length;
    return true;
}
