#include "plugins/detection/stereo/sgm.h"
#include "tests/support/test.h"

#include <camber/harness.h>
#include <camber/memory.h>
#include <camber/msg/vision.h>
#include <camber/random.h>

enum { WIDTH = 301, HEIGHT = 67 };

typedef struct {
    uint8_t pixels[2][HEIGHT][WIDTH];
    cmb_image images[2];
} pair;

/* Random values two pixels apart, joined by lines, so that it can be shifted by a fraction. */
static uint8_t wallpaper(double x, int y, uint64_t seed)
{
    double knots[2], place = (x + 1000) / 2;
    for (int i = 0; i < 2; i++) {
        cmb_random random = cmb_random_stream(seed + (uint64_t)y, (uint64_t)place + (uint64_t)i);
        knots[i] = cmb_random_uniform(&random, 0, 255);
    }
    return (uint8_t)(knots[0] + (knots[1] - knots[0]) * (place - floor(place)));
}

/* A wall, and before it a board from x = 150 to 220 of the left image. */
static void make_pair(pair *made, double wall, double board)
{
    for (int side = 0; side < 2; side++) {
        for (int y = 0; y < HEIGHT; y++)
            for (int x = 0; x < WIDTH; x++) {
                double on_board = x + side * board;
                made->pixels[side][y][x] = on_board >= 150 && on_board < 220
                                               ? wallpaper(on_board, y, 7000)
                                               : wallpaper(x + side * wall, y, 0);
            }
        made->images[side] =
            (cmb_image){"pair", WIDTH, HEIGHT, 1, made->pixels[side][0], sizeof made->pixels[side]};
    }
}

static cmb_harness *match(const pair *given, const char *param, const char *value, const char *simd)
{
    cmb_harness *harness = cmb_harness_open(&camber_plugin);
    cmb_harness_set(harness, param, value);
    cmb_harness_set(harness, "simd", simd);
    cmb_harness_input(harness, "left", NULL, &given->images[0]);
    cmb_harness_input(harness, "right", NULL, &given->images[1]);
    cmb_harness_step(harness, 0);
    return harness;
}

static const float *disparities(const cmb_harness *harness)
{
    return ((const cmb_disparity *)cmb_harness_output(harness, "disparity"))->raster.values;
}

static double mean_of(const cmb_harness *harness, int first, int end)
{
    double sum = 0;
    for (int y = 0; y < HEIGHT; y++)
        for (int x = first; x < end; x++)
            sum += disparities(harness)[y * WIDTH + x];
    return sum / (HEIGHT * (end - first));
}

TEST(finds_known_disparities_to_a_fraction_of_a_pixel)
{
    pair scene;
    make_pair(&scene, 10.5, 40);
    cmb_harness *harness = match(&scene, "disparities", "64", "true");
    EXPECT_NEAR(mean_of(harness, 30, 110), 10.5, 0.15);
    EXPECT_NEAR(mean_of(harness, 160, 210), 40, 0.1);
    cmb_harness_close(harness);
}

TEST(fills_what_the_board_hides_from_the_wall)
{
    pair scene;
    make_pair(&scene, 10, 40);
    cmb_harness *filled = match(&scene, "fill", "true", "true"),
                *bare = match(&scene, "fill", "false", "true");
    EXPECT_NEAR(mean_of(filled, 126, 144), 10, 1.5);
    EXPECT(mean_of(bare, 126, 144) < 3);
    for (int i = 0; i < WIDTH * HEIGHT; i++)
        EXPECT(disparities(filled)[i] > 0);
    cmb_harness_close(filled);
    cmb_harness_close(bare);
}

TEST(avx2_and_the_portable_path_agree)
{
    pair scene;
    make_pair(&scene, 7.3, 29.8);
    const char *counts[] = {"32", "96", "128", "256"};
    for (size_t i = 0; i < CMB_COUNT(counts); i++) {
        cmb_harness *fast = match(&scene, "disparities", counts[i], "true"),
                    *plain = match(&scene, "disparities", counts[i], "false");
        for (int pixel = 0; pixel < WIDTH * HEIGHT; pixel++)
            EXPECT(disparities(fast)[pixel] == disparities(plain)[pixel]);
        cmb_harness_close(fast);
        cmb_harness_close(plain);
    }
}

TEST(takes_an_image_of_one_pixel_and_refuses_unequal_sizes)
{
    pair scene = {
        .images = {{"tiny", 1, 1, 1, scene.pixels[0][0], 1}, {"tiny", 1, 1, 1, scene.pixels[1][0], 1}}};
    cmb_harness *harness = match(&scene, "sky", "0.5", "true");
    EXPECT(disparities(harness)[0] == 0);
    scene.images[1].width = scene.images[1].size = 2;
    EXPECT(cmb_harness_step(harness, 1) == CMB_BAD_INPUT);
    EXPECT_CONTAINS(cmb_harness_message(harness), "the left image is 1 × 1, but the right one 2 × 1");
    cmb_harness_close(harness);
}
