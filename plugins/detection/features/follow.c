/* A track is sought first by alignment from where it is expected, and else by its descriptor. */
#include "flow.h"
#include "tracking.h"

static const double RETURN_TOLERANCE = 0.7; /* px by which aligning back may miss the start */
static const double EDGE = 2;               /* px of an image's border in which tracks end */
static const double FINE_SHARE = 0.5;       /* of the epipolar tolerance, for an aligned match */
static const double WARP_GRAIN = 1.0 / 64;  /* rounding to it leaves like lenses unwarped, which is faster */
static const double GROWTH_ANGLE = 0.25;    /* rad from the middle, within which a turn looks like growth */
static const double LEAST_GROWTH = 1.1, MOST_GROWTH = 1.3; /* in one frame, that a patch is warped for */
static const double FINE_REACH = 2;                        /* px that the finest level alone can align */
enum { RETRY_PERIOD = 3 }; /* frames, after which an old track that found no match tries again */
enum { EXPECTED_LEVELS = 2, REFINING_LEVELS = 1 };

static bool is_inside(const cmb_lens *lens, cmb_point pixel)
{
    return pixel.x >= EDGE && pixel.y >= EDGE && pixel.x <= lens->width - 1 - EDGE &&
           pixel.y <= lens->height - 1 - EDGE;
}

static bool pixel_of(const cmb_lens *lens, cmb_vector ray, cmb_point *pixel)
{
    cmb_rigid mount = cmb_rigid_of_rows(lens->to_vehicle);
    return cmb_lens_pixel(lens, cmb_turned_back(&mount, ray), pixel);
}

bool is_in_view(const cmb_lens *lens, cmb_vector ray, cmb_point *pixel)
{
    return pixel_of(lens, ray, pixel) && is_inside(lens, *pixel);
}

/* What streams fast from the middle of the image is near, and grows as its distance from there does. */
static double growth_of(const cmb_lens *lens, cmb_point from, cmb_point to)
{
    cmb_point middle = {lens->centre_x, lens->centre_y};
    double radius = cmb_distance(from, middle), growth = cmb_distance(to, middle) / radius;
    return radius > GROWTH_ANGLE * lens->focal_x && growth > LEAST_GROWTH ? fmin(growth, MOST_GROWTH) : 1;
}

static bool flows_to(const tracking *self, const camera *eye, view *seen, cmb_point guess, int levels)
{
    cmb_point found = guess;
    double growth = growth_of(&eye->lens, seen->place, guess);
    if (align_patch(&eye->before, seen->place, warp_scaled(NO_WARP, 1 / growth), &eye->now, levels, &found) <
            self->settings.correlation ||
        !is_inside(&eye->lens, found))
        return false;
    cmb_point back = cmb_add(seen->place, cmb_sub(found, guess));
    align_patch(&eye->now, found, warp_scaled(NO_WARP, growth), &eye->before,
                cmb_distance(found, guess) < FINE_REACH ? 1 : levels, &back);
    if (cmb_distance(back, seen->place) > RETURN_TOLERANCE)
        return false;
    *seen = (view){found, cmb_sub(found, seen->place), true};
    return true;
}

static bool follows_in(const tracking *self, const camera *eye, const track *point, view *seen)
{
    cmb_point guess = cmb_add(seen->place, cmb_scale(seen->flow, self->stretch));
    if (!is_inside(&eye->lens, guess))
        return false;
    if (flows_to(self, eye, seen, guess, EXPECTED_LEVELS))
        return true;
    if (flows_to(self, eye, seen, point->age ? guess : seen->place, OCTAVES))
        return true;
    cmb_sightline line = cmb_sightline_of(&eye->lens, seen->place);
    descriptor looks;
    if (!point->age || !describe(&looks, &eye->before, seen->place, point->scale, &line))
        return false;
    const candidate *match =
        match_nearby(&looks, guess, self->settings.locality, &eye->grid, eye->candidates);
    return match && flows_to(self, eye, seen, match->key.place, REFINING_LEVELS);
}

void follow_in_time(const tracking *self, track *point)
{
    for (size_t tried = 0; tried < self->camera_count; tried++) {
        view *seen = &point->views[point->home];
        const camera *eye = &self->cameras[point->home];
        cmb_point last_flow = seen->flow;
        if (seen->is_seen && eye->image && follows_in(self, eye, point, seen)) {
            /* The other cameras expect their own last flow, changed as this one's did. */
            for (view *other = point->views; other < point->views + self->camera_count; other++)
                if (other != seen)
                    other->flow = cmb_add(other->flow, cmb_sub(seen->flow, last_flow));
            point->age++;
            return;
        }
        seen->is_seen = false;
        point->home = (point->home + 1) % self->camera_count;
    }
}

static cmb_point rounded(cmb_point step)
{
    return cmb_xy(WARP_GRAIN * rint(step.x / WARP_GRAIN), WARP_GRAIN * rint(step.y / WARP_GRAIN));
}

/* How the other camera's pixels lie in the home camera, for what is far. */
static bool warp_between(const cmb_sightline *home, const cmb_lens *other, warp *shape)
{
    cmb_point pixel;
    if (!pixel_of(other, home->ray, &pixel))
        return false;
    cmb_sightline line = cmb_sightline_of(other, pixel);
    double area = cmb_dot3(cmb_cross3(line.across[0], line.across[1]), line.ray);
    cmb_vector right = cmb_times(1 / area, cmb_cross3(line.across[1], line.ray));
    cmb_vector down = cmb_times(1 / area, cmb_cross3(line.ray, line.across[0]));
    *shape = (warp){rounded(cmb_xy(cmb_dot3(home->across[0], right), cmb_dot3(home->across[1], right))),
                    rounded(cmb_xy(cmb_dot3(home->across[0], down), cmb_dot3(home->across[1], down)))};
    return warp_scale(*shape) > 0;
}

static bool aligns_across(const tracking *self, const track *point, const candidate *wanted,
                          const camera *other, warp shape, cmb_point *found)
{
    if (align_patch(&self->cameras[point->home].now, wanted->key.place, shape, &other->now, REFINING_LEVELS,
                    found) < self->settings.correlation ||
        !is_inside(&other->lens, *found))
        return false;
    cmb_sightline line = cmb_sightline_of(&other->lens, *found);
    return are_epipolar(&wanted->line, &line, FINE_SHARE * self->settings.epipolar);
}

static view seek_in(const tracking *self, const track *point, candidate *wanted, const camera *other,
                    view last)
{
    warp shape;
    bool rests = !last.is_seen && point->age >= RETRY_PERIOD && (point->age + point->id) % RETRY_PERIOD;
    if (!other->image || rests || !warp_between(&wanted->line, &other->lens, &shape))
        return (view){0};
    cmb_point found = cmb_add(last.place, last.flow);
    if (last.is_seen && aligns_across(self, point, wanted, other, shape, &found))
        return (view){found, cmb_sub(found, last.place), true};
    wanted->is_described = wanted->is_described || describe(&wanted->looks, &self->cameras[point->home].now,
                                                            wanted->key.place, point->scale, &wanted->line);
    const candidate *match = wanted->is_described
                                 ? match_across(wanted, &other->seen_from[point->home],
                                                &self->cameras[point->home].seen_from[other - self->cameras],
                                                self->settings.epipolar)
                                 : NULL;
    if (!match)
        return (view){0};
    found = match->key.place;
    bool is_seen = aligns_across(self, point, wanted, other, shape, &found);
    return (view){found, point->views[point->home].flow, is_seen};
}

void follow_across(const tracking *self, track *point)
{
    cmb_point place = point->views[point->home].place;
    candidate wanted = {.key.place = place,
                        .line = cmb_sightline_of(&self->cameras[point->home].lens, place)};
    for (size_t i = 0; i < self->camera_count; i++)
        if (i != point->home)
            point->views[i] = seek_in(self, point, &wanted, &self->cameras[i], point->views[i]);
}
