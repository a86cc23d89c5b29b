#include "mesh.h"

#include <camber/memory.h>
#include <camber/space.h>
#include <camber/text.h>

static const double MOST_POINTS = 2e7;

/* Rows run parallel to the longest side, from `a` to `b`, so that a sliver takes few points. */
typedef struct {
    cmb_vector a, b, apex;
    double rows, columns;
} triangle;

static triangle triangle_of(const cmb_point_cloud *model, const uint32_t *corners, double spacing)
{
    cmb_vector at[3];
    for (int i = 0; i < 3; i++) {
        const float *values = model->values + (size_t)corners[i] * CMB_POINT_VALUES;
        at[i] = (cmb_vector){values[0], values[1], values[2]};
    }
    triangle found = {0};
    double longest = 0;
    for (int i = 0; i < 3; i++) {
        cmb_vector side = cmb_plus(at[(i + 1) % 3], -1, at[i]);
        if (cmb_length3(side) <= longest)
            continue;
        longest = cmb_length3(side);
        double height = cmb_length3(cmb_cross3(side, cmb_plus(at[(i + 2) % 3], -1, at[i]))) / longest;
        found = (triangle){at[i], at[(i + 1) % 3], at[(i + 2) % 3], ceil(height / spacing),
                           ceil(longest / spacing)};
    }
    return found.columns > 1 ? found : (triangle){0};
}

static void fill(cmb_point_cloud *model, triangle it)
{
    for (int row = 0; row < it.rows; row++) {
        double share = row / it.rows, steps = ceil(it.columns * (1 - share));
        cmb_vector start = cmb_plus(cmb_times(1 - share, it.a), share, it.apex),
                   run = cmb_times(1 - share, cmb_plus(it.b, -1, it.a));
        for (int step = 0; step <= steps; step++) {
            cmb_vector place = cmb_plus(start, step / steps, run);
            const double values[CMB_POINT_VALUES] = {place.x, place.y, place.z, 0};
            for (int i = 0; i < CMB_POINT_VALUES; i++)
                CMB_PUSH(model->values, model->value_count, (float)values[i]);
        }
    }
}

static bool fill_faces(const scan_reader *reader, const char *path, double spacing, cmb_point_cloud *model,
                       cmb_error *error)
{
    double needed = 0;
    for (size_t i = 0; i < reader->corner_count; i += 3) {
        triangle it = triangle_of(model, reader->corners + i, spacing);
        needed += (it.rows + 1) * (it.columns + 3) / 2;
    }
    if (needed > MOST_POINTS)
        return cmb_error_at(
            error, path, 0,
            "its faces take %.3g points at a spacing of %g m, and the limit is %g; is it in metres?", needed,
            spacing, MOST_POINTS);
    for (size_t i = 0; i < reader->corner_count; i += 3)
        fill(model, triangle_of(model, reader->corners + i, spacing));
    return true;
}

bool read_model(const char *path, double spacing, cmb_point_cloud *model, const cmb_host *host,
                cmb_error *error)
{
    if (!cmb_file_exists(path))
        return cmb_error_at(error, path, 0, "there is no such file");
    scan_reader reader = {.wants_faces = true};
    bool is_read = read_scan(&reader, path, model, error) &&
                   fill_faces(&reader, path, spacing, model, error) &&
                   (model->value_count || cmb_error_at(error, path, 0, "the model has no points"));
    free(reader.corners);
    if (is_read)
        warn_of_losses(&reader, path, model, host);
    model->delay_count = model->ring_count = 0;
    const double shift[] = {1, 0, 0, reader.origin[0], 0, 1, 0, reader.origin[1], 0, 0, 1, reader.origin[2]};
    memcpy(model->to_vehicle, shift, sizeof shift);
    return is_read;
}
