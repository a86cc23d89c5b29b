/* Spatial ray features: how far a ray from a cell gets until it has absorbed so much of a map. Sides are
 * named inwards and outwards, so that what is learnt of the left verge serves for the right one. */
#include "planes.h"

#include <camber/simd.h>
#include <string.h>

enum { RAY_STEPS = 40, UNIT = 64, BESIDE_ROWS = 6 }; /* UNIT: what a cell of probability 1 absorbs */

/* { rows ahead, columns outwards } */
static const int STEPS[DIRECTIONS][2] = {{0, 1}, {0, -1}, {1, 0},  {-1, 0},
                                         {1, 1}, {1, -1}, {-1, 1}, {-1, -1}};

static const int16_t ABSORPTIONS[MAPS][THRESHOLDS] = {[OFF_ROAD] = {UNIT, 5 * UNIT},
                                                      [ON_ROAD] = {2 * UNIT, 8 * UNIT},
                                                      [BOUNDARY] = {UNIT / 3, UNIT},
                                                      [MARKING] = {UNIT / 2, 3 * UNIT / 2}};

typedef struct {
    uint8_t *features;
    const cmb_road_model *model;
    float maps[MAPS][CELLS];
    uint8_t trust[CELLS]; /* in a cell as a sample of road */
    int middle[ROWS];     /* the column of the road's */
} description;

size_t cmb_second_stage_size(const cmb_road_model *model)
{
    return cmb_first_stage_size(model) + (size_t)MAPS * MAP_PLANES + model->layer_count;
}

typedef int16_t padded_row[RAY_STEPS + COLUMNS + RAY_STEPS];

enum { LANES = 16, STRIP = 2 * LANES };
typedef int16_t lanes __attribute__((vector_size(2 * LANES), aligned(2), may_alias));
typedef uint8_t byte_lanes __attribute__((vector_size(LANES), aligned(1), may_alias));

/* The rays from a strip of a row, in one direction. A comparison gives -1 where it holds. */
CMB_KERNEL void cast_rays(padded_row *map, int row, int first, const int step[2],
                          const int16_t limits[THRESHOLDS], uint8_t *planes)
{
    lanes absorbed[2] = {0}, near[2] = {0}, far[2] = {0};
    int sideways = first < HALF ? -step[1] : step[1];
    for (int taken = 0; taken < RAY_STEPS; taken++) {
        int reached = cmb_cue_clamp(row - taken * step[0], ROWS);
        const lanes *cells = (const lanes *)(map[reached] + RAY_STEPS + first + taken * sideways);
#pragma GCC unroll 2
        for (int i = 0; i < 2; i++) {
            absorbed[i] += cells[i];
            near[i] -= absorbed[i] < limits[0];
            far[i] -= absorbed[i] < limits[1];
        }
    }
#pragma GCC unroll 2
    for (int i = 0; i < 2; i++) {
        ((byte_lanes *)(planes + row * COLUMNS + first))[i] = __builtin_convertvector(near[i], byte_lanes);
        ((byte_lanes *)(planes + CELLS + row * COLUMNS + first))[i] =
            __builtin_convertvector(far[i], byte_lanes);
    }
}

CMB_KERNEL void describe_rays(const float *map, const int16_t limits[THRESHOLDS], uint8_t *planes)
{
    padded_row padded[ROWS] = {{0}};
    for (int cell = 0; cell < CELLS; cell++)
        padded[cell / COLUMNS][RAY_STEPS + cell % COLUMNS] = (int16_t)(map[cell] * UNIT + 0.5f);
    for (int direction = 0; direction < DIRECTIONS; direction++)
        for (int row = 0; row < ROWS; row++)
            for (int first = 0; first < COLUMNS; first += STRIP)
                cast_rays(padded, row, first, STEPS[direction], limits,
                          planes + direction * THRESHOLDS * CELLS);
}

/* Roots of sums, which resolve the small ones finely. */
static uint8_t sum_to_byte(float sum)
{
    return to_byte(40 * sqrtf(sum));
}

/* The sum along the line from the camera's foot, which each row takes over from the nearer one. */
CMB_KERNEL void describe_from_ego(const float *map, uint8_t *plane)
{
    float sums[2][COLUMNS] = {{0}};
    for (int row = ROWS - 1; row >= 0; row--) {
        const float *nearer = sums[(row + 1) % 2];
        float shrink = (float)(1 - CMB_CUE_LENGTH / cmb_cue_point(row, 0).x), centre = (COLUMNS - 1) / 2.0f;
        for (int column = 0; column < COLUMNS; column++) {
            float from = centre + ((float)column - centre) * shrink, share = from - (float)(int)from;
            float sum =
                nearer[(int)from] * (1 - share) + nearer[(int)from + 1] * share + map[row * COLUMNS + column];
            sums[row % 2][column] = sum;
            plane[row * COLUMNS + column] = sum_to_byte(sum);
        }
    }
}

static void describe_from_middle(const float *map, const int *middle, uint8_t *sums, uint8_t *peaks)
{
    for (int row = 0; row < ROWS; row++)
        for (int direction = -1; direction <= 1; direction += 2) {
            float sum = 0, peak = 0;
            for (int column = middle[row]; column >= 0 && column < COLUMNS; column += direction) {
                int cell = row * COLUMNS + column;
                sum += map[cell];
                peak = map[cell] > peak ? map[cell] : peak;
                sums[cell] = sum_to_byte(sum);
                peaks[cell] = to_byte(255 * peak);
            }
        }
}

CMB_KERNEL void describe_map(const description *work, size_t index)
{
    uint8_t *planes = work->features + (cmb_first_stage_size(work->model) + index * MAP_PLANES) * CELLS;
    const float *map = work->maps[index];
    describe_rays(map, ABSORPTIONS[index], planes);
    store_plane(planes + MAP_PLAIN * CELLS, map, 0, 255);
    describe_from_ego(map, planes + FROM_EGO * CELLS);

    /* The two maps of road are each other's complement, so they are blurred differently. */
    float blurred[CELLS];
    cmb_cue_blur(blurred, map, index == ON_ROAD ? 8 : 2, index == OFF_ROAD);
    store_plane(planes + MAP_NEARBY * CELLS, blurred, 0, 255);
    describe_from_middle(blurred, work->middle, planes + FROM_MIDDLE * CELLS,
                         planes + PEAK_FROM_MIDDLE * CELLS);
    cmb_cue_blur(blurred, blurred, 5, index == ON_ROAD ? 8 : 3);
    store_plane(planes + MAP_AROUND * CELLS, blurred, 0, 255);
}

/* A layer less its mean over the road at about that range, which takes out the light and the road's own
 * slope. */
CMB_KERNEL void describe_against_road(const description *work, size_t layer)
{
    const uint8_t *values = layer_planes(work->features, layer) + NEARBY * CELLS;
    uint8_t *plane =
        work->features + (cmb_first_stage_size(work->model) + (size_t)MAPS * MAP_PLANES + layer) * CELLS;

    /* Running totals over the rows. Those far off count a little, for a range at which no road is seen. */
    int sums[ROWS + 1] = {0}, weights[ROWS + 1] = {0};
    for (int row = 0, sum = 0, weight = 0; row < ROWS; row++) {
        for (int cell = row * COLUMNS; cell < (row + 1) * COLUMNS; cell++) {
            sum += work->trust[cell] * values[cell];
            weight += work->trust[cell];
        }
        sums[row + 1] = sum;
        weights[row + 1] = weight;
    }
    for (int row = 0; row < ROWS; row++) {
        int first = cmb_cue_clamp(row - BESIDE_ROWS, ROWS), end = cmb_cue_clamp(row + BESIDE_ROWS, ROWS) + 1;
        float mean = (float)((sums[end] - sums[first] + 0.01 * sums[ROWS]) /
                             (weights[end] - weights[first] + 0.01 * weights[ROWS] + 1e-6));
        for (int cell = row * COLUMNS; cell < (row + 1) * COLUMNS; cell++)
            plane[cell] = to_byte(128 + 2 * ((float)values[cell] - mean));
    }
}

CMB_KERNEL void describe(const description *work, size_t index)
{
    if (index < MAPS)
        describe_map(work, index);
    else
        describe_against_road(work, index - MAPS);
}

CMB_AVX2 static void describe_avx2(const description *work, size_t index)
{
    describe(work, index);
}

static void describe_task(void *context, size_t index, unsigned worker)
{
    (void)worker;
    if (cmb_has_avx2())
        describe_avx2(context, index);
    else
        describe(context, index);
}

/* Follows the road from the ego on, drawn to where the trusted cells are. */
static void follow_middle(description *work)
{
    enum { REACH = 12 };
    float middle = HALF;
    for (int row = ROWS - 1; row >= 0; row--) {
        float pull = 0, weight = 4;
        for (int offset = -REACH; offset <= REACH; offset++) {
            float trust =
                (float)work->trust[row * COLUMNS + cmb_cue_clamp((int)lroundf(middle) + offset, COLUMNS)] /
                255;
            pull += trust * (float)offset;
            weight += trust;
        }
        middle = (float)cmb_clamp(middle + 0.5f * pull / weight, 0, COLUMNS - 1);
        work->middle[row] = (int)lroundf(middle);
    }
}

void cmb_second_stage_features(uint8_t *features, const cmb_road_model *model, const float *road,
                               const float *boundary, const cmb_host *host)
{
    description work = {.features = features, .model = model};
    for (int cell = 0; cell < CELLS; cell++) {
        float seen = features[SEEN * CELLS + cell];
        work.maps[OFF_ROAD][cell] = seen * (1 - road[cell]);
        work.maps[ON_ROAD][cell] = seen * road[cell];
        work.maps[BOUNDARY][cell] = seen * boundary[cell];
        work.trust[cell] = to_byte(255 * seen * road[cell] * road[cell] * road[cell]);
    }
    for (size_t layer = 0; layer < model->layer_count; layer++)
        if (strcmp(model->layers[layer].name, "light_line") == 0)
            for (int cell = 0; cell < CELLS; cell++)
                work.maps[MARKING][cell] =
                    (float)(features[SEEN * CELLS + cell] * layer_planes(features, layer)[cell]) / 255;
    follow_middle(&work);
    host->parallel_for(host, MAPS + model->layer_count, describe_task, &work);
}
