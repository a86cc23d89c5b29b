#include "tests/support/test.h"

#include <camber/grid.h>
#include <camber/harness.h>
#include <camber/msg/motion.h>
#include <camber/msg/objects.h>
#include <camber/msg/road.h>

static const double SUREST = 0.98, QUICK_ERF = 1e-3;

typedef struct {
    cmb_harness *harness;
    cmb_object items[2];
    cmb_objects objects;
    double time;
} scene;

static void open_scene(scene *self, const char *model)
{
    *self = (scene){.harness = cmb_harness_open(&camber_plugin), .objects.items = self->items};
    cmb_harness_set(self->harness, "model", model);
    cmb_harness_input(self->harness, "objects", NULL, &self->objects);
}

static cmb_object car(int64_t id, double x, double y, double yaw, double speed)
{
    return (cmb_object){id, CMB_CAR, {x, y, yaw}, speed, 4, 2};
}

static void show(scene *self, size_t count, double seconds)
{
    self->objects.count = count;
    EXPECT(cmb_harness_step(self->harness, self->time += seconds) == CMB_OK);
}

static double at(const scene *self, size_t layer, double x, double y)
{
    cmb_grid_reader reader = cmb_grid_read(cmb_harness_output(self->harness, "evidence"), layer);
    return cmb_read_point(&reader, cmb_xy(x, y));
}

/* (3.8) and (3.9) with the default parameters, for a car of 4 by 2 m at 10 m/s. */
static double printed_cloud(double along, double across)
{
    double deviation = 0.3 + 0.01 * cmb_square(fmax(0, fabs(along) - 2)) / 10;
    return (erf((across + 1) / (sqrt(2) * deviation)) - erf((across - 1) / (sqrt(2) * deviation))) / 2;
}

TEST(the_thesis_model_is_the_printed_cloud_in_any_direction)
{
    for (int turn = 0; turn < 8; turn++) {
        scene self;
        open_scene(&self, "thesis");
        self.items[0] = car(1, 0, 0, turn * CMB_PI / 4 + (turn % 2) * 0.1, 10);
        show(&self, 1, 0.1);
        for (int i = 0; i < 100 * 100; i++) {
            cmb_point point = cmb_cell_centre(i % 100 - 50, i / 100 - 50, 0.5);
            cmb_point local = cmb_to_local(cmb_frame_of(self.items[0].pose), point);
            double wanted = printed_cloud(local.x, local.y);
            EXPECT_NEAR(at(&self, CMB_TRAVERSED, point.x, point.y), SUREST * wanted,
                        wanted < 0.01 ? 0.01 : QUICK_ERF);
        }
        cmb_harness_close(self.harness);
    }
}

TEST(vehicles_unite_but_one_never_with_itself)
{
    double edge = SUREST * printed_cloud(0, 1.25);
    for (size_t count = 1; count <= 2; count++) {
        scene self;
        open_scene(&self, "thesis");
        for (int frame = 0; frame < 100; frame++) {
            self.items[0] = car(1, frame, 0, 0, 10);
            self.items[1] = car(2, frame - 8, 0, 0, 10);
            show(&self, count, 0.1);
        }
        EXPECT_NEAR(at(&self, CMB_TRAVERSED, 50.25, 1.25), 1 - pow(1 - edge, (double)count), 2 * QUICK_ERF);
        cmb_harness_close(self.harness);
    }
}

TEST(pedestrians_and_standing_vehicles_make_no_road)
{
    scene self;
    open_scene(&self, "lane");
    self.items[0] = car(1, 0, 0, 0, 0.2);
    self.items[1] = (cmb_object){2, CMB_PEDESTRIAN, {0, 5, 0}, 2, 0.5, 0.5};
    show(&self, 2, 0.1);
    show(&self, 0, 10);
    EXPECT(((const cmb_grid *)cmb_harness_output(self.harness, "evidence"))->tile_count == 0);
    cmb_harness_close(self.harness);
}

TEST(a_prediction_is_kept_if_the_vehicle_vanishes_and_withdrawn_if_it_returns)
{
    for (int returns = 0; returns < 2; returns++) {
        scene self;
        open_scene(&self, "thesis");
        self.items[0] = car(1, 0, 0, 0, 10);
        show(&self, 1, 0.1);
        show(&self, 0, 0.5);
        EXPECT(at(&self, CMB_TRAVERSED, 18.25, 0.25) > 0.8);
        self.items[0] = car(1, 7, 4, CMB_PI / 2, 10);
        show(&self, (size_t)returns, 0.5);
        show(&self, 0, 10);
        EXPECT((at(&self, CMB_TRAVERSED, 18.25, 0.25) > 0.8) == !returns);
        EXPECT(at(&self, CMB_EXPECTED, 18.25, 0.25) > 0.8);
        cmb_harness_close(self.harness);
    }
}

TEST(a_reused_id_joins_nothing)
{
    scene self;
    open_scene(&self, "lane");
    self.items[0] = car(1, 0, 0, 0, 10);
    show(&self, 1, 0.1);
    self.items[0] = car(1, 0, 80, 0, 10);
    show(&self, 1, 0.1);
    EXPECT(at(&self, CMB_TRAVERSED, 0, 40) == 0 && at(&self, CMB_TRAVERSED, 0, 80) > 0.9);
    cmb_harness_close(self.harness);
}

TEST(the_halo_lies_towards_oncoming_traffic)
{
    for (int side = -1; side <= 1; side += 2) {
        scene self;
        open_scene(&self, "lane");
        cmb_harness_set(self.harness, "keep", side > 0 ? "right" : "left");
        self.items[0] = car(1, 0, 0, 0, 8);
        show(&self, 1, 0.1);
        EXPECT(at(&self, CMB_TRAVERSED, 0, side * 4.25) > 0.45 &&
               at(&self, CMB_TRAVERSED, 0, -side * 4.25) < 0.02);
        cmb_harness_close(self.harness);
    }
}

TEST(the_ego_cloud_follows_its_turning_circle_forwards_and_in_reverse)
{
    const double radius = 25, ahead = 15, drop = radius - sqrt(radius * radius - ahead * ahead);
    for (int turn = 0; turn < 4; turn++) {
        double side = turn % 2 ? 1 : -1, gear = turn / 2 ? 1 : -1;
        cmb_ego ego = {.speed = 10 * gear, .yaw_rate = 10 * gear * side / radius};
        scene self;
        open_scene(&self, "lane");
        cmb_harness_set(self.harness, "halo", "0");
        cmb_harness_set(self.harness, "bend", "true");
        cmb_harness_input(self.harness, "ego", NULL, &ego);
        show(&self, 0, 0.1);
        EXPECT(at(&self, CMB_TRAVERSED, gear * ahead, side * drop) > 0.5);
        EXPECT(at(&self, CMB_TRAVERSED, gear * ahead, 0) < 0.01);
        cmb_harness_close(self.harness);
    }
}
