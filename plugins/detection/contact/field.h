#ifndef CONTACT_FIELD_H
#define CONTACT_FIELD_H

#include "things.h"

#include <camber/host.h>

typedef struct {
    int frames, neighbours, cell;
    double reach, clearance, horizon, least_closing;
} contact_settings;

/* Start it zeroed, but for the settings. */
typedef struct {
    contact_settings settings;
    history past;
    scene_points now, before;
    things segments;
    size_t thing_count;
    float *distances; /* px^2, from each cell to the point that it shows */
} contact;

/* The features must be sound, and not empty. */
void contact_step(contact *self, const cmb_features *features, const cmb_host *host,
                  cmb_contact_field *field);

/* For a frame that shows nothing: the field grows older. An empty one takes the lens's size. */
void contact_coast(contact *self, const cmb_features *features, cmb_contact_field *field);
void contact_free(contact *self);

#endif
