/* The differences stay in grey levels: scaled to [0, 1], as in the paper, noise would be a change where there
 * is none. Each neighbour's exposure is matched first. */
#include "regions.h"

#include <camber/memory.h>

enum { LEAST_WITNESSES = 2 };

typedef struct {
    const neighbourhood *views;
    const change_settings *settings;
    float *differences;
} comparison;

static size_t area_of(const key_frame *frame)
{
    return (size_t)frame->lens.width * frame->lens.height;
}

/* Equation 3. False where the model has a hole, or the neighbour does not see that place. */
static bool reproject(const key_frame *own, const key_frame *other, const transfer *way, int x, int y,
                      int place[2])
{
    double nearness = own->nearness[(size_t)y * own->lens.width + (size_t)x];
    cmb_vector at = transferred(way, cmb_xy(x, y), nearness);
    if (!(nearness > 0 && at.z > 0 && at.x >= 0 && at.y >= 0 && at.x < at.z * (other->lens.width - 1) &&
          at.y < at.z * (other->lens.height - 1)))
        return false;
    place[0] = (int)lrint(at.x / at.z);
    place[1] = (int)lrint(at.y / at.z);
    return true;
}

static float exposure_gain(const key_frame *own, const key_frame *other, const transfer *way)
{
    double own_sum = 1, other_sum = 1;
    int place[2];
    for (int y = 0; y < own->grey.height; y++)
        for (int x = 0; x < own->grey.width; x++)
            if (reproject(own, other, way, x, y, place)) {
                own_sum += plane_row(&own->grey, y)[x];
                other_sum += plane_row(&other->grey, place[1])[place[0]];
            }
    return (float)(own_sum / other_sum);
}

/* Equation 4. */
static float least_difference(const float *colour, const key_frame *other, const int place[2], double reach,
                              float gain)
{
    float least = INFINITY;
    for (int down = -(int)reach; down <= (int)reach; down++)
        for (int wide = (int)sqrt(reach * reach - down * down), across = -wide; across <= wide; across++) {
            float squared = 0;
            for (int i = 0; i < COLOURS; i++) {
                float apart =
                    colour[i] - gain * plane_row(&other->colours[i], place[1] + down)[place[0] + across];
                squared += apart * apart;
            }
            least = squared < least ? squared : least;
        }
    return sqrtf(least);
}

static void compare(void *context, size_t index, unsigned worker)
{
    (void)worker;
    const comparison *self = context;
    const key_frame *own = self->views->own, *other = self->views->others[index];
    transfer way = transfer_between(own, other);
    float gain = exposure_gain(own, other, &way), *difference = self->differences + index * area_of(own);
    const float *nearness = own->nearness;
    for (int y = 0, place[2]; y < own->grey.height; y++)
        for (int x = 0; x < own->grey.width; x++, nearness++) {
            const float colour[] = {plane_row(own->colours, y)[x], plane_row(own->colours + 1, y)[x],
                                    plane_row(own->colours + 2, y)[x]};
            *difference++ =
                reproject(own, other, &way, x, y, place)
                    ? least_difference(colour, other, place, pose_reach(own, *nearness, self->settings), gain)
                    : -1;
        }
}

/* Equation 6, against the threshold to the power of the neighbours that see the pixel. */
static void mark_products(regions *self, size_t area, size_t neighbours, double threshold)
{
    for (size_t at = 0; at < area; at++) {
        double product = 1;
        size_t witnesses = 0;
        for (size_t i = 0; i < neighbours; i++) {
            float difference = self->differences[i * area + at];
            product *= difference < 0 ? 1 : difference / threshold;
            witnesses += difference >= 0;
        }
        self->marks[at] = witnesses >= LEAST_WITNESSES && product > 1;
    }
}

/* Marks where at least so many of nine pixels are: 9 erodes and 1 dilates. The border stays clear. */
static void filter_marks(uint8_t *marks, size_t width, size_t height, int least)
{
    uint8_t *before = memcpy(marks + width * height, marks, width * height);
    memset(marks, 0, width * height);
    for (size_t y = 1; y + 1 < height; y++)
        for (size_t at = y * width + 1; at + 1 < (y + 1) * width; at++) {
            int count = 0;
            for (size_t row = at - width; row <= at + width; row += width)
                count += before[row - 1] + before[row] + before[row + 1];
            marks[at] = count >= least;
        }
}

static size_t bin_of(const key_frame *own, int x, int y)
{
    double red = plane_row(own->colours, y)[x], green = plane_row(own->colours + 1, y)[x],
           blue = plane_row(own->colours + 2, y)[x];
    double hue = atan2(sqrt(3) * (green - blue), 2 * red - green - blue) / (2 * CMB_PI) + 0.5;
    double saturation = 1 - fmin(fmin(red, green), blue) / fmax(fmax(fmax(red, green), blue), 1);
    return (size_t)fmin(hue * HUES, HUES - 1) * SATURATIONS +
           (size_t)fmin(saturation * SATURATIONS, SATURATIONS - 1);
}

static region flood(regions *self, const key_frame *own, size_t seed)
{
    enum { MARKED = 1, TAKEN };
    const size_t width = own->lens.width;
    region found = {0};
    self->marks[self->open[0] = seed] = TAKEN;
    for (size_t count = 1; count;) {
        size_t at = self->open[--count], row = at / width;
        spread_add(&found.pixels, (cmb_vector){(double)(at % width), (double)row, 0});
        found.histogram[bin_of(own, (int)(at % width), (int)row)]++;
        const size_t around[] = {at - 1, at + 1, at - width, at + width};
        for (size_t i = 0; i < CMB_COUNT(around); i++) {
            found.contour += !self->marks[around[i]];
            if (self->marks[around[i]] == MARKED)
                self->marks[self->open[count++] = around[i]] = TAKEN;
        }
    }
    return found;
}

void find_regions(regions *self, const neighbourhood *views, const change_settings *settings,
                  const cmb_host *host)
{
    static const int FILTERS[] = {9, 1, 1, 1}; /* specks go, and then the outline's pieces join */
    const key_frame *own = views->own;
    size_t area = area_of(own);
    comparison work = {views, settings, CMB_RESERVE(self->differences, NEIGHBOURS * area)};
    CMB_RESERVE(self->marks, 2 * area);
    CMB_RESERVE(self->open, area);
    host->parallel_for(host, views->count, compare, &work);
    mark_products(self, area, views->count, settings->difference);
    for (size_t i = 0; i < CMB_COUNT(FILTERS); i++)
        filter_marks(self->marks, own->lens.width, own->lens.height, FILTERS[i]);
    self->count = 0;
    for (size_t at = 0; at < area; at++) {
        if (self->marks[at] != 1)
            continue;
        region found = flood(self, own, at);
        if ((double)found.contour >= settings->contour * own->lens.width)
            CMB_PUSH(self->items, self->count, found);
    }
}

void regions_free(regions *self)
{
    free(self->items);
    free(self->differences);
    free(self->marks);
    free(self->open);
}
