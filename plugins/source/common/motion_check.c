/* Cuts each track into stretches, keeps an even sample of them, and counts how rows follow each other. */
#include "motion_check.h"

#include "category.h"

#include <camber/memory.h>
#include <camber/reflect.h>

static const double STRETCH_TIME = 0.999;    /* s, over which a position's noise is small beside its move */
static const double COLLIDING_SHARE = 0.015; /* of the tracks, if that is more than one */
static const double WALKER_WEIGHT = 0.05;    /* of a collision, as people do walk arm in arm */
enum { STRETCH_ROWS = 200, MOST_STRETCHES = 1000, FEWEST_ROWS = 10, FEWEST_TRACKS = 3 };
enum { COLLISION_FRAMES = 300, COLLISION_OBJECTS = 300 }; /* bounds on the search for collisions */

typedef struct {
    stretch open;
    double began; /* s */
    uint64_t frame;
    bool collided;
} track;

/* Reservoir sampling (Vitter 1985), with a hash for the random number. */
static void offer(stretches *sample, stretch whole)
{
    size_t place = sample->offered++;
    if (place < MOST_STRETCHES) {
        CMB_PUSH(sample->items, sample->count, whole);
        return;
    }
    place = cmb_hash(CMB_HASH_START, &place, sizeof place) % sample->offered;
    if (place < MOST_STRETCHES)
        sample->items[place] = whole;
}

static void extend(stretches *sample, track *own, double time, const cmb_object *object)
{
    stretch *open = &own->open;
    open->rows++;
    double speed = (fabs(open->to.speed) + fabs(object->speed)) / 2;
    open->stated_speed += (speed - open->stated_speed) / open->rows;
    open->to = *object;
    open->seconds = time - own->began;
    if (open->seconds < STRETCH_TIME && open->rows < STRETCH_ROWS)
        return;
    offer(sample, *open);
    *open = (stretch){.from = *object, .to = *object};
    own->began = time;
}

/* Deeply, so that the noise of two that only pass closely does not count. */
static bool overlap(const cmb_object *a, const cmb_object *b)
{
    cmb_point apart = cmb_sub(cmb_place(a->pose), cmb_place(b->pose));
    if (cmb_norm(apart) >= (a->length + b->length) / 3)
        return false;
    double across = isnan(a->pose.yaw) ? cmb_norm(apart) : cmb_cross(cmb_direction(a->pose.yaw), apart);
    return fabs(across) < (a->width + b->width) / 4;
}

/* Tracks that all begin together are ordinary, unless they also pass through each other. */
static void seek_collision(motion_check *self, track *own, cmb_object object)
{
    if (self->late_tracks || self->memory.frame > COLLISION_FRAMES || self->frame_count == COLLISION_OBJECTS)
        return;
    object.category = object.category < 0 ? CMB_OTHER : object.category;
    fill_usual_size(&object);
    for (size_t i = 0; i < self->frame_count && !own->collided; i++) {
        own->collided = overlap(&self->frame[i], &object);
        self->colliding_tracks += own->collided * (cmb_is_motor_vehicle(&object) ? 1 : WALKER_WEIGHT);
    }
    CMB_PUSH(self->frame, self->frame_count, object);
}

void motion_check_add(motion_check *self, double time, const cmb_object *object)
{
    cmb_point place = cmb_place(object->pose);
    self->sample.bounds = cmb_bounds_with(self->rows++ ? self->sample.bounds : cmb_bounds_of(NULL, 0), place);
    self->sample.has_fractional_time |= time != floor(time);
    if (time != self->memory.time)
        self->frame_count = 0;
    track *own = track_memory_recall(&self->memory, object->id, time, sizeof(track));
    if (own->frame == self->memory.frame) {
        self->repeated++;
        return;
    }
    if (own->frame) {
        self->continued++;
        self->after_absence += own->frame + 1 < self->memory.frame;
        extend(&self->sample, own, time, object);
    } else {
        self->tracks++;
        self->late_tracks += self->memory.frame > 1;
        *own = (track){.open = {.from = *object, .to = *object}, .began = time};
    }
    own->frame = self->memory.frame;
    seek_collision(self, own, *object);
}

static char *doubt_ids(const motion_check *self, const column_names *names)
{
    if (self->rows < FEWEST_ROWS)
        return NULL;
    if (3 * self->repeated > self->rows)
        return cmb_format("%s: %zu of %zu rows have an id that their frame has already; %s", names->id,
                          self->repeated, self->rows,
                          self->tracks == 1 ? "the ids are all the same, but each object needs its own"
                                            : "the ids may not be the objects', or the times too coarse");
    if (!self->continued && self->memory.frame >= FEWEST_ROWS)
        return cmb_format("%s: no id comes twice, so there are no tracks; are these row numbers?", names->id);
    return NULL;
}

static char *doubt_clock(const motion_check *self, const column_names *names)
{
    if (self->continued >= FEWEST_ROWS && 3 * self->after_absence > 2 * self->continued)
        return cmb_format("%s: each object seems to have a clock of its own, so that a frame holds only "
                          "some of them; give the rows of a frame one time",
                          names->time);
    double extent = cmb_distance(self->sample.bounds.low, self->sample.bounds.high);
    if (!self->late_tracks && self->tracks >= FEWEST_TRACKS && extent > 1 && /* else they are no metres */
        self->colliding_tracks > 1 && self->colliding_tracks > COLLIDING_SHARE * (double)self->tracks)
        return cmb_format("%s: all tracks begin at one time, and pass through each other; each object "
                          "seems to have a clock of its own",
                          names->time);
    return NULL;
}

static bool tell(char *doubt, const char *path, const char *advice, const cmb_host *host)
{
    if (!doubt)
        return false;
    cmb_warn(host, "%s: %s%s%s", path, doubt, advice ? "; " : "", advice ? advice : "");
    free(doubt);
    return true;
}

bool motion_check_report(const motion_check *self, const char *path, const column_names *names,
                         const char *advice, const cmb_host *host)
{
    /* With wrong ids, a track's moves mean nothing. */
    if (tell(doubt_ids(self, names), path, NULL, host))
        return true;
    bool doubted = tell(doubt_clock(self, names), path, NULL, host);
    doubted |= tell(doubt_yaw(&self->sample, names), path, advice, host);
    doubted |= tell(doubt_speed(&self->sample, names), path, advice, host);
    return tell(doubt_size(&self->sample, names), path, advice, host) || doubted;
}

void motion_check_free(motion_check *self)
{
    track_memory_free(&self->memory);
    free(self->sample.items);
    free(self->frame);
    *self = (motion_check){0};
}
