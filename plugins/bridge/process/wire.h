/* What a node and its process say to each other; docs/protocol.md describes it. */
#ifndef BRIDGE_PROCESS_WIRE_H
#define BRIDGE_PROCESS_WIRE_H

#include <camber/memory.h>

enum { WIRE_SOCKET = 3, WIRE_ARENA = 4 }; /* a program's descriptors */
enum { WIRE_LARGEST = 1 << 30 };          /* bytes, of a frame */

typedef struct {
    uint32_t port;
    const char *node, *output, *type;
    bool present, fresh, changed;
    uint64_t offset, size;
} wire_input;

CMB_TYPE(wire_input, "bridge.input/1", "One producer's message.", CMB_FIELD(wire_input, port, "", ""),
         CMB_FIELD(wire_input, node, "", ""), CMB_FIELD(wire_input, output, "", ""),
         CMB_FIELD(wire_input, type, "", ""), CMB_FIELD(wire_input, present, "", ""),
         CMB_FIELD(wire_input, fresh, "", ""), CMB_FIELD(wire_input, changed, "", ""),
         CMB_FIELD(wire_input, offset, "", ""), CMB_FIELD(wire_input, size, "", ""));

enum {
    EVENT_OUTPUT,
    EVENT_METRIC,
    EVENT_LOG,
    EVENT_CONCLUDE,
    EVENT_FILE,
    EVENT_ANNOUNCE,
    EVENT_READS,
    EVENT_DESCRIBE,
    EVENT_METRICS
};

typedef struct {
    uint32_t kind;
    const char *text;
    double number;
    uint8_t *bytes;
    size_t size;
} wire_event;

CMB_TYPE(wire_event, "bridge.event/1", "Something that the plugin did.", CMB_FIELD(wire_event, kind, "", ""),
         CMB_FIELD(wire_event, text, "", ""), CMB_FIELD(wire_event, number, "", ""),
         CMB_ARRAY(wire_event, bytes, size, "", ""));

enum { CALL_START, CALL_ADVANCE, CALL_STEP, CALL_FINISH, CALL_ANSWER, CALL_END };

typedef struct {
    uint32_t call;
    uint64_t seed, tick;
    double time;
    uint64_t arena_size;
    const char *text;
    wire_input *inputs;
    size_t input_count;
    wire_event *metrics;
    size_t metric_count;
} wire_request;

CMB_TYPE(wire_request, "bridge.request/1", "To the process.", CMB_FIELD(wire_request, call, "", ""),
         CMB_FIELD(wire_request, seed, "", ""), CMB_FIELD(wire_request, tick, "", ""),
         CMB_FIELD(wire_request, time, "s", ""), CMB_FIELD(wire_request, arena_size, "", ""),
         CMB_FIELD(wire_request, text, "", ""),
         CMB_ARRAY_OF(wire_request, inputs, input_count, wire_input, ""),
         CMB_ARRAY_OF(wire_request, metrics, metric_count, wire_event, ""));

enum { STATUS_ASKING = 5 }; /* beside cmb_status: the last event wants an answer */

typedef struct {
    uint32_t status;
    double time;
    const char *failure;
    wire_event *events;
    size_t event_count;
} wire_reply;

CMB_TYPE(wire_reply, "bridge.reply/1", "From the process.", CMB_FIELD(wire_reply, status, "", ""),
         CMB_FIELD(wire_reply, time, "s", ""), CMB_FIELD(wire_reply, failure, "", ""),
         CMB_ARRAY_OF(wire_reply, events, event_count, wire_event, ""));

typedef enum { WIRE_OK, WIRE_WAITING, WIRE_CLOSED, WIRE_GARBAGE } wire_result;

typedef struct {
    int socket;
    cmb_bytes out, in;
} wire;

bool wire_send(wire *self, const cmb_type *type, const void *message);

/* Into a message that owns its arrays. WIRE_WAITING if the socket's time-out passed first; call it again
 * then. */
wire_result wire_receive(wire *self, const cmb_type *type, void *message);
void wire_close(wire *self);

void encode(cmb_bytes *bytes, const cmb_type *type, const void *message);

#endif
