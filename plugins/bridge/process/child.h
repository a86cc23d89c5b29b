/* The process of one node: it is started, watched for its time and memory, and never outlives the run. */
#ifndef BRIDGE_PROCESS_CHILD_H
#define BRIDGE_PROCESS_CHILD_H

#include "guest.h"
#include "wire.h"

#include <camber/error.h>
#include <sys/types.h>

typedef struct {
    pid_t id; /* 0 once it is gone */
    wire wire;
    int arena; /* the shared memory's descriptor */
    double megabytes, first_megabytes;
    unsigned calls;
} child;

/* Runs the command; or with none, serves the library in a copy of this process. */
bool child_start(child *self, cmb_texts command, guest *library, const cmb_host *host, cmb_error *error);

/* After a failure the process is gone. */
bool child_call(child *self, const wire_request *request, wire_reply *reply, double seconds,
                cmb_error *error);
void child_kill(child *self);
void child_end(child *self);

#endif
