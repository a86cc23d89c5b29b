/* A library's side of the protocol, in a copy of the run's process. */
#ifndef BRIDGE_PROCESS_SERVE_H
#define BRIDGE_PROCESS_SERVE_H

#include "guest.h"

_Noreturn void serve(guest *library, const cmb_host *host, int socket, int arena);

#endif
