/* The features of Mennillo et al. (2017), section III-A. In each frame:
 *   1. each camera's keypoints are found, one to a cell of a grid, and described;
 *   2. each track is followed in its home camera, by Lucas-Kanade or under the locality constraint;
 *   3. the two sets merge: a keypoint with no track near it starts one;
 *   4. each track is matched into the other cameras, under the epipolar constraint. */
#include "tracking.h"

#include <camber/memory.h>

static const double LONGEST_WAIT = 0.55; /* s without a usable frame, after which the tracks are lost */
static const double SPACING = 0.63;      /* cells between a new track and any other */
static const double FADING = 0.15; /* a frame with a smaller share of the last one's keypoints is blind */
enum { TWIN_REACH = 1 };           /* px within which the younger of two tracks ends */
enum { FREE, NEAR, TWIN };
enum { FLOW_SQUARE = 12, FLOW_REACH = 3 }; /* px, and squares */
enum { BATCH = 64 };

static size_t cell_count(const camera *eye)
{
    return (size_t)eye->grid.columns * (size_t)eye->grid.rows;
}

static void extract(void *context, size_t index, unsigned worker)
{
    (void)worker;
    tracking *self = context;
    camera *eye = &self->cameras[index];
    eye->keypoint_count = 0;
    if (!eye->image)
        return;
    find_keypoints(&eye->grid, eye->image, self->settings.cell, self->settings.contrast, &eye->now);
    CMB_RESERVE(eye->candidates, cell_count(eye));
    for (size_t i = 0; i < cell_count(eye); i++) {
        candidate *it = &eye->candidates[i];
        it->key = eye->grid.cells[i];
        it->is_described = false;
        if (it->key.contrast > 0) {
            it->line = cmb_sightline_of(&eye->lens, it->key.place);
            it->is_described = describe(&it->looks, &eye->now, it->key.place, it->key.scale, &it->line);
            eye->keypoint_count++;
        }
    }
    for (size_t i = 0; i < self->camera_count; i++)
        index_by_plane(&eye->seen_from[i], &self->cameras[i].lens, &eye->lens, eye->candidates,
                       cell_count(eye));
}

typedef struct {
    tracking *method;
    void (*follow)(const tracking *self, track *point);
} job;

static void follow_batch(void *context, size_t index, unsigned worker)
{
    (void)worker;
    const job *work = context;
    for (size_t i = index * BATCH; i < (index + 1) * BATCH && i < work->method->count; i++)
        work->follow(work->method, &work->method->tracks[i]);
}

static void follow_all(job work, const cmb_host *host)
{
    host->parallel_for(host, (work.method->count + BATCH - 1) / BATCH, follow_batch, &work);
}

static uint8_t *mark_at(const camera *eye, cmb_point place)
{
    return &eye->taken[(size_t)lrint(place.y) * eye->lens.width + (size_t)lrint(place.x)];
}

static size_t flow_square(const camera *eye, cmb_point place)
{
    return (size_t)place.y / FLOW_SQUARE * (eye->lens.width / FLOW_SQUARE + 1) +
           (size_t)place.x / FLOW_SQUARE;
}

static cmb_point nearest_flow(const camera *eye, cmb_point place)
{
    cmb_point flow = {0, 0};
    double least = INFINITY;
    for (int down = -FLOW_REACH; down <= FLOW_REACH; down++)
        for (int across = -FLOW_REACH; across <= FLOW_REACH; across++) {
            cmb_point probe = {cmb_clamp(place.x + across * FLOW_SQUARE, 0, eye->lens.width),
                               cmb_clamp(place.y + down * FLOW_SQUARE, 0, eye->lens.height)};
            const view *near = &eye->samples[flow_square(eye, probe)];
            cmb_point apart = cmb_sub(near->place, place);
            if (near->is_seen && cmb_dot(apart, apart) < least) {
                least = cmb_dot(apart, apart);
                flow = near->flow;
            }
        }
    return flow;
}

static void mark_around(const camera *eye, cmb_point place, long reach, uint8_t mark)
{
    long x = lrint(place.x), y = lrint(place.y), width = eye->lens.width;
    for (long row = y < reach ? 0 : y - reach; row <= y + reach && row < eye->lens.height; row++)
        for (long column = x < reach ? 0 : x - reach; column <= x + reach && column < width; column++)
            eye->taken[row * width + column] |= mark;
}

static void occupy(const tracking *self, const camera *eye, cmb_point place)
{
    mark_around(eye, place, lrint(SPACING * self->settings.cell), NEAR);
    mark_around(eye, place, TWIN_REACH, TWIN);
}

/* Where an earlier camera sees as well, that one starts the tracks. */
static bool is_first_to_see(const tracking *self, size_t index, cmb_vector ray)
{
    cmb_point pixel;
    for (size_t i = 0; i < index; i++)
        if (self->cameras[i].image && is_in_view(&self->cameras[i].lens, ray, &pixel))
            return false;
    return true;
}

static void drop_lost_and_twins(tracking *self)
{
    for (camera *eye = self->cameras; eye < self->cameras + self->camera_count; eye++) {
        CMB_RESERVE_ZEROED(eye->taken, (size_t)eye->lens.width * eye->lens.height);
        CMB_RESERVE_ZEROED(eye->samples, flow_square(eye, cmb_xy(eye->lens.width, eye->lens.height)) + 1);
    }
    size_t kept = 0;
    for (const track *point = self->tracks; point < self->tracks + self->count; point++) {
        const view *seen = &point->views[point->home];
        const camera *eye = &self->cameras[point->home];
        if (!seen->is_seen || *mark_at(eye, seen->place) & TWIN ||
            !is_first_to_see(self, point->home, cmb_sightline_of(&eye->lens, seen->place).ray))
            continue;
        occupy(self, eye, seen->place);
        eye->samples[flow_square(eye, seen->place)] = *seen;
        self->tracks[kept++] = *point;
    }
    self->count = kept;
}

static void start_tracks(tracking *self, size_t index)
{
    const camera *eye = &self->cameras[index];
    for (size_t i = 0; eye->image && i < cell_count(eye); i++) {
        const candidate *it = &eye->candidates[i];
        if (!it->is_described || *mark_at(eye, it->key.place) || !is_first_to_see(self, index, it->line.ray))
            continue;
        track born = {++self->last_id, index, .scale = it->key.scale};
        born.views[index] = (view){it->key.place, nearest_flow(eye, it->key.place), true};
        occupy(self, eye, it->key.place);
        CMB_PUSH(self->tracks, self->count, born);
    }
}

/* Takes the image from cameras that are black or dazzled. Returns whether any is left. */
static bool drop_blind_images(tracking *self)
{
    bool sees = false;
    for (size_t i = 0; i < self->camera_count; i++) {
        camera *eye = &self->cameras[i];
        size_t held = 0;
        for (size_t k = 0; k < self->count; k++)
            held += self->tracks[k].views[i].is_seen;
        if ((double)eye->keypoint_count <= FADING * (double)held)
            eye->image = NULL;
        sees |= eye->image != NULL;
    }
    return sees;
}

bool tracking_step(tracking *self, double time, const cmb_host *host)
{
    if (time - self->time > LONGEST_WAIT)
        self->count = 0;
    host->parallel_for(host, self->camera_count, extract, self);
    if (!drop_blind_images(self))
        return false;
    self->stretch = self->interval > 0 ? (time - self->time) / self->interval : 1;
    self->interval = time - self->time;
    self->time = time;

    follow_all((job){self, follow_in_time}, host);
    drop_lost_and_twins(self);
    for (size_t i = 0; i < self->camera_count; i++)
        start_tracks(self, i);
    follow_all((job){self, follow_across}, host);

    for (camera *eye = self->cameras; eye < self->cameras + self->camera_count; eye++) {
        pyramid spare = eye->before;
        eye->before = eye->now;
        eye->now = spare;
    }
    return true;
}

void tracking_free(tracking *self)
{
    for (camera *eye = self->cameras; eye < self->cameras + MOST_CAMERAS; eye++) {
        pyramid_free(&eye->now);
        pyramid_free(&eye->before);
        keypoint_grid_free(&eye->grid);
        free(eye->candidates);
        free(eye->taken);
        free(eye->samples);
        for (size_t i = 0; i < MOST_CAMERAS; i++)
            free(eye->seen_from[i].entries);
    }
    free(self->tracks);
}
