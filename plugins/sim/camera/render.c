#include "render.h"

static const double FINEST_GRAIN = 0.03; /* m; each further octave of the mottle is twice as coarse */
static const double LEAST_GRAIN = 1.5;   /* px, under which an octave fades out, as through a lens */
static const double SKY = 200, ASPHALT = 90,
                    BRIGHTEST_WALL = 400; /* grey levels; the last at a reflectance of 1 */
static const double MOTTLE = 14;          /* grey levels of each octave */
enum { OCTAVES = 7, SHOWN_OCTAVES = 3, MOST_HITS = 16 };

typedef struct {
    double depth, along; /* m ahead of the camera, and along the wall */
    double grain;        /* m of the wall in one pixel */
    material made_of;
} hit;

void renderer_seed(renderer *self, cmb_random *random)
{
    for (int i = 0; i < PATTERN_SIDE * PATTERN_SIDE; i++)
        self->pattern[i / PATTERN_SIDE][i % PATTERN_SIDE] = (float)cmb_random_uniform(random, -1, 1);
}

static double pattern_at(const renderer *self, cmb_point place)
{
    long x = (long)place.x - (place.x < 0), y = (long)place.y - (place.y < 0);
    const float *upper = self->pattern[y & (PATTERN_SIDE - 1)],
                *lower = self->pattern[(y + 1) & (PATTERN_SIDE - 1)];
    long left = x & (PATTERN_SIDE - 1), right = (x + 1) & (PATTERN_SIDE - 1);
    double share = place.x - (double)x;
    return cmb_mix(cmb_mix(upper[left], upper[right], share), cmb_mix(lower[left], lower[right], share),
                   place.y - (double)y);
}

/* `grain` is the metres of the surface in one pixel. */
static double mottle(const renderer *self, cmb_point place, double grain)
{
    double sum = 0, size = FINEST_GRAIN, share = 1;
    for (int octave = 0, shown = 0; octave < OCTAVES && shown <= SHOWN_OCTAVES; octave++, size *= 2) {
        if (size <= LEAST_GRAIN * grain)
            continue;
        /* The finest octave fades in as the coarsest fades out, so that coming nearer changes nothing at
         * once. */
        share = shown ? share : cmb_clamp(size / (LEAST_GRAIN * grain) - 1, 0, 1);
        double weight = shown == 0 ? share : shown == SHOWN_OCTAVES ? 1 - share : 1;
        sum += weight * pattern_at(self, cmb_add(cmb_scale(place, 1 / size),
                                                 cmb_xy(octave, PATTERN_SIDE * octave / (double)OCTAVES)));
        shown++;
    }
    return MOTTLE * sum;
}

/* The nearest walls in one column, whose ray advances by 1 m of depth. */
static size_t cut_walls(const renderer *self, cmb_point origin, cmb_point ray, hit *hits)
{
    size_t count = 0;
    for (const wall *it = self->scene->walls; it < self->scene->walls + self->scene->wall_count; it++) {
        cmb_point a = cmb_sub(it->a, origin), run = cmb_sub(it->b, it->a);
        double facing = cmb_cross(ray, run), share = cmb_cross(a, ray) / facing,
               depth = cmb_cross(a, run) / facing;
        if (!(share >= 0 && share <= 1 && depth > 0) || (count == MOST_HITS && depth > hits[count - 1].depth))
            continue;
        count += count < MOST_HITS;
        size_t at = count - 1;
        for (; at && hits[at - 1].depth > depth; at--)
            hits[at] = hits[at - 1];
        double length = cmb_norm(run);
        hits[at] = (hit){depth, (share + 1) * length, depth / self->focal * fmax(length / fabs(facing), 1),
                         it->made_of};
    }
    return count;
}

static double hazy(const renderer *self, double grey, double depth)
{
    return depth < self->range ? cmb_mix(grey, SKY, cmb_square(depth / self->range)) : SKY;
}

static double grey_of(const renderer *self, cmb_point origin, cmb_point ray, double slope, const hit *hits,
                      size_t count)
{
    for (const hit *it = hits; it < hits + count; it++) {
        double height = self->elevation + slope * it->depth;
        if (height >= it->made_of.bottom && height <= it->made_of.top)
            return hazy(self,
                        BRIGHTEST_WALL * it->made_of.reflectance +
                            mottle(self, cmb_xy(it->along, height), it->grain),
                        it->depth);
    }
    double depth = -self->elevation / slope;
    if (slope >= 0 || depth > self->range)
        return SKY;
    return hazy(self,
                ASPHALT + mottle(self, cmb_add(origin, cmb_scale(ray, depth)), depth / self->focal / -slope),
                depth);
}

void render(const renderer *self, cmb_pose eye, cmb_random random, cmb_image *image)
{
    const double spread = sqrt(3) * self->noise; /* of a uniform noise with that deviation */
    cmb_frame turn = {.forward = cmb_direction(eye.yaw)};
    for (uint32_t u = 0; u < image->width; u++) {
        cmb_point ray = cmb_to_world(turn, cmb_xy(1, ((image->width - 1) / 2.0 - u) / self->focal));
        hit hits[MOST_HITS];
        size_t count = cut_walls(self, cmb_place(eye), ray, hits);
        for (uint32_t v = 0; v < image->height; v++) {
            double grey = grey_of(self, cmb_place(eye), ray, ((image->height - 1) / 2.0 - v) / self->focal,
                                  hits, count);
            image->pixels[(size_t)v * image->width + u] =
                (uint8_t)cmb_clamp(grey + cmb_random_uniform(&random, -spread, spread), 0, UINT8_MAX);
        }
    }
}
