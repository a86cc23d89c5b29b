/* The cameras drive at a painted wall, so each point's true pixels follow from its first. */
#include "tests/support/test.h"

#include "plugins/detection/features/tracking.h"

#include <camber/harness.h>
#include <camber/memory.h>
#include <camber/random.h>

enum { WIDTH = 320, HEIGHT = 160, WAVES = 24 };
static const double WALL = 10; /* m ahead of the start */
static const cmb_camera PAIR = {300, 300, 160, 80, 0.5, {0, 0, 1, 0, -1, 0, 0, 0, 0, -1, 0, 1.5}};

typedef double paint(double y, double z);

static double blotches(double y, double z)
{
    cmb_random random = {11};
    double grey = 128;
    for (int i = 0; i < WAVES; i++) {
        double across = cmb_random_uniform(&random, -14, 14), up = cmb_random_uniform(&random, -14, 14);
        grey += 9 * sin(across * y + up * z + i * i);
    }
    return grey;
}

static double fence(double y, double z)
{
    return 128 + 45 * sin(2 * CMB_PI * y / 0.4) + 45 * sin(2 * CMB_PI * z / 0.4);
}

static cmb_vector on_wall(const cmb_lens *lens, cmb_point pixel, double driven)
{
    cmb_sightline line = cmb_sightline_of(lens, pixel);
    return cmb_plus(line.origin, (WALL - driven - line.origin.x) / line.ray.x, line.ray);
}

static void photograph(cmb_image *image, const cmb_lens *lens, paint *wall, double driven, double gain)
{
    *image = (cmb_image){
        "", WIDTH, HEIGHT, 1, CMB_RESERVE(image->pixels, (size_t)WIDTH * HEIGHT), (size_t)WIDTH * HEIGHT};
    for (int v = 0; v < HEIGHT; v++)
        for (int u = 0; u < WIDTH; u++) {
            cmb_vector hit = on_wall(lens, cmb_xy(u, v), driven);
            image->pixels[v * WIDTH + u] = (uint8_t)cmb_clamp(gain * wall(hit.y, hit.z), 0, 255);
        }
}

static double apart(cmb_vector a, cmb_vector b)
{
    return hypot(a.y - b.y, a.z - b.z);
}

TEST(a_pinhole_and_a_turned_fisheye_follow_the_same_points)
{
    tracking method = {{8, 0.8, 48, 2, 0.85}, .camera_count = 2};
    const double c = cos(0.2), s = sin(0.2);
    method.cameras[0].lens = cmb_lens_of(&PAIR, WIDTH, HEIGHT, false);
    method.cameras[1].lens =
        (cmb_lens){WIDTH, HEIGHT, 340, 340, 160, 80, 1, {s, 0, c, 0.3, -c, 0, s, -0.8, 0, -1, 0, 1.1}};
    cmb_harness *harness = cmb_harness_open(&camber_plugin);
    cmb_image images[2] = {0};
    cmb_vector first[2000];
    for (int frame = 0; frame < 3; frame++) {
        for (int i = 0; i < 2; i++) {
            photograph(&images[i], &method.cameras[i].lens, blotches, 0.3 * frame, 1 - 0.15 * (frame + i));
            method.cameras[i].image = &images[i];
        }
        EXPECT(tracking_step(&method, frame / 10.0, cmb_harness_host(harness)));
        for (const track *it = method.tracks; frame == 0 && it < method.tracks + method.count; it++)
            first[it->id] = on_wall(&method.cameras[it->home].lens, it->views[it->home].place, 0);
    }
    double old = 0, in_place = 0, paired = 0, well_paired = 0;
    for (const track *it = method.tracks; it < method.tracks + method.count; it++) {
        if (it->age < 2 || it->home != 0)
            continue;
        cmb_vector place = on_wall(&method.cameras[0].lens, it->views[0].place, 0.6);
        old++;
        in_place += apart(place, first[it->id]) < 0.016; /* half a pixel */
        paired += it->views[1].is_seen;
        well_paired += it->views[1].is_seen &&
                       apart(place, on_wall(&method.cameras[1].lens, it->views[1].place, 0.6)) < 0.03;
    }
    ck_assert_msg(old > 100 && in_place > 0.9 * old && paired > 0.5 * old && well_paired > 0.95 * paired,
                  "%g old, %g in place, %g paired, %g well", old, in_place, paired, well_paired);
    tracking_free(&method);
    free(images[0].pixels);
    free(images[1].pixels);
    cmb_harness_close(harness);
}

typedef struct {
    cmb_harness *harness;
    cmb_image images[2];
    const cmb_features *features;
} pair;

static void open_pair(pair *self, const char *offset)
{
    *self = (pair){.harness = cmb_harness_open(&camber_plugin)};
    cmb_harness_set(self->harness, "disparity_offset", offset);
    EXPECT(cmb_harness_start(self->harness) == CMB_OK);
    cmb_harness_input(self->harness, "left", NULL, &self->images[0]);
    cmb_harness_input(self->harness, "right", NULL, &self->images[1]);
    cmb_harness_input(self->harness, "camera", NULL, &PAIR);
    self->features = cmb_harness_output(self->harness, "features");
}

static void show(pair *self, double time, paint *wall, double driven, double left_gain, double right_gain)
{
    for (int side = 0; side < 2; side++) {
        cmb_lens lens = cmb_lens_of(&PAIR, WIDTH, HEIGHT, side);
        photograph(&self->images[side], &lens, wall, driven, side ? right_gain : left_gain);
    }
    EXPECT(cmb_harness_step(self->harness, time) == CMB_OK);
    EXPECT(cmb_features_are_sound(self->features));
}

static void close_pair(pair *self)
{
    cmb_harness_close(self->harness);
    free(self->images[0].pixels);
    free(self->images[1].pixels);
}

/* The share of all tracks that are matched within 0.2 px of a disparity. */
static double share_at(const pair *self, double disparity)
{
    const cmb_features *all = self->features;
    double shift = all->lenses[1].centre_x - all->lenses[0].centre_x, right = 0;
    for (size_t i = 1; i < all->count; i++)
        right += all->items[i].id == all->items[i - 1].id &&
                 fabs(all->items[i - 1].u - all->items[i].u + shift - disparity) < 0.2;
    return right / cmb_harness_metric(self->harness, "tracks");
}

TEST(disparities_are_those_of_the_wall_plus_the_offset)
{
    pair cameras;
    open_pair(&cameras, "0.4");
    show(&cameras, 0, blotches, 0.5, 1, 0.8);
    EXPECT(share_at(&cameras, 300 * 0.5 / 9.5 + 0.4) > 0.8);
    close_pair(&cameras);
}

TEST(a_fence_is_left_unmatched_rather_than_guessed)
{
    pair cameras;
    open_pair(&cameras, "0");
    show(&cameras, 0, fence, 0, 1, 1);
    double tracks = cmb_harness_metric(cameras.harness, "tracks");
    EXPECT(tracks > 100);
    EXPECT(cmb_harness_metric(cameras.harness, "matched") / tracks - share_at(&cameras, 15) < 0.1);
    close_pair(&cameras);
}

TEST(tracks_outlive_black_glaring_and_repeated_frames_and_a_lost_right_image)
{
    const double gains[][2] = {{0, 0}, {50, 50}, {1, 1}, {0.9, 0}};
    for (size_t i = 0; i < CMB_COUNT(gains); i++) {
        pair cameras;
        open_pair(&cameras, "0");
        show(&cameras, 0, blotches, 0, 1, 1);
        double first = cmb_harness_metric(cameras.harness, "tracks"), kept = 0;
        show(&cameras, 0.1, blotches, 0, gains[i][0], gains[i][1]);
        EXPECT(cmb_harness_metric(cameras.harness, "matched") == 0);
        EXPECT(cmb_harness_metric(cameras.harness, "blind") == (i < 3));
        show(&cameras, 0.2, blotches, 0.2, 1, 1);
        for (size_t k = 0; k < cameras.features->count; k++)
            kept += cameras.features->items[k].lens == 1 && (double)cameras.features->items[k].id <= first;
        EXPECT(kept > 0.7 * first);
        close_pair(&cameras);
    }
}
