/* The image-space potential field of Johnson (2017), section III. In each frame:
 *   1. the points of the road are set aside;
 *   2. the others are joined into things, which their tracks carry from frame to frame;
 *   3. about each point, its thing's growth gives τ; the change of that along its track gives τ̇;
 *   4. each point paints its surroundings, and where things overlap the least τ wins (equation 5). */
#include "field.h"

#include "closing.h"
#include "ground.h"

#include <camber/memory.h>

static const double RATE_MEMORY = 0.3; /* s over which τ̇ is smoothed */
static const double LARGEST_RATE = 5;  /* of τ̇, either way */
static const double OWN_RADIUS = 6;    /* px about a point that its thing surely covers */
static const double FILL_SHARE = 0.5;  /* of the reach, up to which a cell shows its nearest point */
static const float SOONEST = 1e-3f;    /* s; 0 would mean never */
enum { LEAST_POINTS = 5 };             /* of a thing */
enum { BATCH = 128 };

static void measure_batch(void *context, size_t index, unsigned worker)
{
    (void)worker;
    contact *self = context;
    for (size_t i = index * BATCH; i < (index + 1) * BATCH && i < self->now.count; i++) {
        scene_point *it = &self->now.items[i];
        if (it->is_ground)
            continue;
        find_neighbours(&self->segments, &self->now, it, (uint32_t)self->settings.neighbours);
        it->closing = closing_about(&self->now, it);
        if (it->paired_frames >= LEAST_FRAMES && !isnan(it->closing))
            it->closing = fmax(it->closing, self->settings.least_closing > 0
                                                ? self->settings.least_closing * it->nearness[0]
                                                : -INFINITY);
    }
}

/* A new track is taken to close at a constant speed, which makes τ̇ = -1. */
static void follow_rates(contact *self)
{
    const scene_point *old = self->before.items, *end = old + self->before.count;
    double seconds = self->now.ages[1], share = seconds / (seconds + RATE_MEMORY);
    for (scene_point *it = self->now.items; it < self->now.items + self->now.count; it++) {
        while (old < end && old->id < it->id)
            old++;
        if (old < end && old->id == it->id && !isnan(old->closing + it->closing))
            it->quickening = cmb_mix(
                old->quickening, (it->closing - old->closing) / seconds - it->closing * old->closing, share);
    }
}

static void paint(contact *self, const scene_point *it, cmb_contact_field *field)
{
    const double cell = self->settings.cell, radius = FILL_SHARE * self->settings.reach;
    bool comes = !it->is_ground && it->closing * self->settings.horizon > 1;
    float seconds = comes ? fmaxf((float)(1 / it->closing), SOONEST) : 0;
    float rate =
        comes ? (float)cmb_clamp(-1 - it->quickening / cmb_square(it->closing), -LARGEST_RATE, LARGEST_RATE)
              : 0;
    const long width = field->seconds.width, height = field->seconds.height;
    cmb_point centre = {(it->pixel.x + 0.5) * (double)width / field->lens.width - 0.5,
                        (it->pixel.y + 0.5) * (double)height / field->lens.height - 0.5};
    long left = (long)cmb_clamp(centre.x - radius / cell + 1, 0, (double)width),
         right = (long)cmb_clamp(centre.x + radius / cell, -1, (double)width - 1);
    long top = (long)cmb_clamp(centre.y - radius / cell + 1, 0, (double)height),
         bottom = (long)cmb_clamp(centre.y + radius / cell, -1, (double)height - 1);
    const double own = cmb_square(OWN_RADIUS);
    for (long y = top; y <= bottom; y++)
        for (long x = left; x <= right; x++) {
            size_t at = (size_t)(y * width + x);
            double squared =
                cell * cell * (cmb_square((double)x - centre.x) + cmb_square((double)y - centre.y));
            float distance = (float)(squared > own ? squared : own), *shown = &field->seconds.values[at];
            bool is_sooner = comes && (*shown == 0 || seconds < *shown);
            if (distance < self->distances[at] || (distance == self->distances[at] && is_sooner)) {
                self->distances[at] = distance;
                *shown = seconds;
                field->rates.values[at] = rate;
            }
        }
}

static void clear_field(contact *self, const cmb_lens *lens, cmb_contact_field *field)
{
    uint32_t cell = (uint32_t)self->settings.cell, width = (lens->width + cell - 1) / cell,
             height = (lens->height + cell - 1) / cell;
    size_t count = (size_t)width * height;
    field->lens = *lens;
    field->seconds = (cmb_raster){"time to contact",
                                  width,
                                  height,
                                  0,
                                  (float)self->settings.horizon / 2,
                                  CMB_RESERVE_ZEROED(field->seconds.values, count),
                                  count};
    field->rates =
        (cmb_raster){"its rate", width, height, -2, 2, CMB_RESERVE_ZEROED(field->rates.values, count), count};
    CMB_RESERVE(self->distances, count);
    for (size_t i = 0; i < count; i++)
        self->distances[i] = (float)cmb_square(FILL_SHARE * self->settings.reach);
}

/* The vehicle's frame in the camera's. */
static cmb_rigid seen_by(const cmb_lens *lens)
{
    cmb_rigid mount = cmb_rigid_of_rows(lens->to_vehicle);
    return (cmb_rigid){{cmb_turned_back(&mount, (cmb_vector){1, 0, 0}),
                        cmb_turned_back(&mount, (cmb_vector){0, 1, 0}),
                        cmb_turned_back(&mount, (cmb_vector){0, 0, 1})},
                       cmb_turned_back(&mount, cmb_times(-1, mount.origin))};
}

void contact_step(contact *self, const cmb_features *features, const cmb_host *host, cmb_contact_field *field)
{
    scene_points spare = self->before;
    self->before = self->now;
    self->now = spare;
    self->now.lens = features->lenses[0];
    cmb_rigid vehicle = seen_by(features->lenses);
    history_add(&self->past, features, &vehicle, (size_t)self->settings.frames);
    take_points(&self->now, &self->past);

    mark_ground(&self->now, self->settings.clearance);
    things_index(&self->segments, &self->now, self->settings.reach);
    host->parallel_for(host, (self->now.count + BATCH - 1) / BATCH, measure_batch, self);
    self->thing_count = join_things(&self->segments, &self->now, LEAST_POINTS);
    follow_rates(self);

    field->time = features->time;
    clear_field(self, features->lenses, field);
    for (size_t i = 0; i < self->now.count; i++) {
        const scene_point *it = &self->now.items[i];
        if (it->is_ground || (!isnan(it->closing) && size_of_thing(&self->segments, i) >= LEAST_POINTS))
            paint(self, it, field);
    }
}

void contact_coast(contact *self, const cmb_features *features, cmb_contact_field *field)
{
    if (!field->seconds.count && features->lens_count)
        clear_field(self, features->lenses, field);
    for (float *it = field->seconds.values; it < field->seconds.values + field->seconds.count; it++)
        *it = *it > 0 ? fmaxf(*it - (float)(features->time - field->time), SOONEST) : 0;
    field->time = features->time;
}

void contact_free(contact *self)
{
    history_free(&self->past);
    things_free(&self->segments);
    free(self->now.items);
    free(self->before.items);
    free(self->distances);
}
