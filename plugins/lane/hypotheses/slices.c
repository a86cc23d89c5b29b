#include "slices.h"

static const double SAME_LINE = 0.12, JOINT = 0.3;  /* m */
static const double NEAR_REAL_LINE = 0.25;          /* m, within which none is supposed */
static const double WIDEST_VIEW = 16, OWN_LANE = 3; /* m to each side */
static const double BLIND_RANGE = 15; /* m: a line that starts so near may run on under the vehicle */
enum { TRUSTED_SIGHTINGS = 3, LONGEST_GAP = 5 /* slices */ };

bool continues(const line *before, const line *after)
{
    return fabs(after->start - before->end) <= JOINT;
}

/* Of two lines that coincide, the stronger stands. */
static void add_line(slice *self, line added, double apart)
{
    for (int i = 0; i < self->count; i++) {
        line *known = &self->lines[i];
        if (fabs(known->start - added.start) < apart && fabs(known->end - added.end) < apart) {
            *known = added.strength > known->strength ? added : *known;
            return;
        }
    }
    if (self->count < MOST_LINES)
        self->lines[self->count++] = added;
}

static void add_seen(slice *self, const tracker *tracks, double from, double centre, double mirror)
{
    double middle = from + SLICE_LENGTH / 2, reach = SLICE_LENGTH / 4;
    for (const track *own = tracks->items; own < tracks->items + tracks->count; own++) {
        if (own->count < 2 || own->nodes[0].local.x > fmax(BLIND_RANGE, middle + reach) ||
            own->nodes[own->count - 1].local.x < middle - reach)
            continue;
        track_node node = track_at(own, middle);
        line seen = {mirror * track_at(own, from).local.y,
                     mirror * track_at(own, from + SLICE_LENGTH).local.y,
                     node.strength * fmin(1, (own->sightings + 1.0) / (TRUSTED_SIGHTINGS + 1)), node.kind, 0};
        seen.strength /= own->nodes[0].local.x > middle + reach ? 4 : 1;
        if (fabs(seen.start - centre) < WIDEST_VIEW)
            add_line(self, seen, SAME_LINE);
    }
}

/* The median, weighted by strength and nearness, so that one line that veers off does not turn the road. */
static double slope_of(const slice *self, double centre, double otherwise)
{
    double best = otherwise, least = INFINITY;
    for (int i = 0; i < self->count && self->lines[i].strength > 0; i++) {
        double slope = self->lines[i].end - self->lines[i].start, spread = 0;
        for (const line *other = self->lines; other < self->lines + self->count; other++)
            spread += fabs(other->end - other->start - slope) * other->strength /
                      (1 + cmb_square((other->start - centre) / OWN_LANE));
        if (spread < least) {
            least = spread;
            best = slope / SLICE_LENGTH;
        }
    }
    return best;
}

static void add_supposed(slice *self, const slice *before, double lane_width)
{
    int seen = self->count;
    for (int i = 0; before && i < before->count; i++) {
        const line *last = &before->lines[i];
        bool goes_on = last->unseen >= LONGEST_GAP;
        for (int next = 0; next < seen; next++)
            goes_on |= continues(last, &self->lines[next]);
        if (!goes_on)
            add_line(self,
                     (line){last->end, last->end + slope_of(self, last->end, self->slope) * SLICE_LENGTH, 0,
                            last->kind, last->unseen + 1},
                     SAME_LINE);
    }
    double across = lane_width * hypot(1, self->slope);
    for (int i = 0; i < 2 * seen; i++) {
        const line *real = &self->lines[i / 2];
        double shift = i % 2 ? across : -across;
        add_line(self, (line){real->start + shift, real->end + shift, 0, CMB_UNKNOWN_LINE, 0},
                 NEAR_REAL_LINE);
    }
}

static void sort_lines(slice *self)
{
    for (int i = 1; i < self->count; i++) {
        line moved = self->lines[i];
        int at = i;
        for (; at > 0 && self->lines[at - 1].start + self->lines[at - 1].end < moved.start + moved.end; at--)
            self->lines[at] = self->lines[at - 1];
        self->lines[at] = moved;
    }
}

int cut_slices(slice *slices, const tracker *tracks, const slicing *settings)
{
    int count = 0;
    double centre = 0;
    for (int i = 0; i < MOST_SLICES && i * SLICE_LENGTH < settings->horizon; i++) {
        slice *own = &slices[i];
        own->count = 0;
        add_seen(own, tracks, i * SLICE_LENGTH, centre, settings->mirror);
        count = own->count ? i + 1 : count;
        own->slope = slope_of(own, centre, i ? slices[i - 1].slope : 0);
        add_supposed(own, i ? &slices[i - 1] : NULL, settings->lane_width);
        sort_lines(own);
        centre += own->slope * SLICE_LENGTH;
    }
    return count;
}
