/* Features of points whose places are known, for the stages that read them. */
#ifndef TESTS_SUPPORT_SIGHTINGS_H
#define TESTS_SUPPORT_SIGHTINGS_H

#include <camber/lens.h>
#include <camber/memory.h>
#include <camber/random.h>

/* A level pair, 1.6 m above the rear axle and 0.5 m apart. */
static inline cmb_features pair_of_cameras(void)
{
    const cmb_camera camera = {700, 700, 600, 180, 0.5, {0, 0, 1, 0, -1, 0, 0, 0, 0, -1, 0, 1.6}};
    cmb_features features = {0};
    for (int side = 0; side < 2; side++)
        CMB_PUSH(features.lenses, features.lens_count, cmb_lens_of(&camera, 1200, 360, side));
    return features;
}

/* Adds a point of the world to each camera that has it in view, with a tenth of a pixel of noise. */
static inline void sight(cmb_features *features, cmb_pose vehicle, int64_t id, cmb_vector place,
                         cmb_random *random)
{
    cmb_point local = cmb_to_local(cmb_frame_of(vehicle), cmb_xy(place.x, place.y)), pixel;
    for (uint32_t i = 0; i < features->lens_count; i++) {
        const cmb_lens *lens = &features->lenses[i];
        cmb_rigid mount = cmb_rigid_of_rows(lens->to_vehicle);
        cmb_vector ray =
            cmb_turned_back(&mount, cmb_plus((cmb_vector){local.x, local.y, place.z}, -1, mount.origin));
        if (cmb_lens_pixel(lens, ray, &pixel) && pixel.x > 0 && pixel.y > 0 && pixel.x < lens->width - 1 &&
            pixel.y < lens->height - 1)
            CMB_PUSH(features->items, features->count,
                     (cmb_feature){id, i, (float)(pixel.x + cmb_random_normal(random, 0.1)),
                                   (float)(pixel.y + cmb_random_normal(random, 0.1))});
    }
}

/* The same place for the same id. */
static inline cmb_vector place_within(int64_t id, cmb_vector low, cmb_vector high)
{
    cmb_random random = cmb_random_stream(7, (uint64_t)id);
    double x = cmb_random_uniform(&random, low.x, high.x), y = cmb_random_uniform(&random, low.y, high.y);
    return (cmb_vector){x, y, cmb_random_uniform(&random, low.z, high.z)};
}

static inline void free_features(cmb_features *features)
{
    free(features->lenses);
    free(features->items);
}

#endif
