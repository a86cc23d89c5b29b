/* The messages that Camber recorded. */
#ifndef SOURCE_BAG_RECORDED_H
#define SOURCE_BAG_RECORDED_H

#include "file.h"

#include <camber/host.h>
#include <camber/mcap.h>
#include <camber/msg/grid.h>

/* The type of a recorded port, if some plugin describes it with the same layout. Else NULL and an error. */
const cmb_type *recorded_type(const char *path, const bag_channel *channel, const cmb_host *host,
                              cmb_error *error);

/* Whether the message starts a tick, and which. */
bool recorded_tick(const bag_message *message, cmb_tick *tick);

/* Brings `target`, which holds the port's message before, up to date. False if the bytes make no sense. */
bool recorded_read(const bag_message *message, const cmb_type *type, void *target, cmb_grid *scratch);

#endif
