/* Lidar odometry in the manner of KISS-ICP (Vizzo et al. 2023), on a map of planes:
 *   1. Thin the sweep.
 *   2. Guess its pose from the last rate; at the start and after a gap, search for it.
 *   3. Register it to the map, deskewed by that rate, and once more by the rate that this gives.
 *   4. Add it to the map, which forgets what is out of range. */
#include "odometry.h"

enum { FEWEST_POINTS = 50 };
static const double LONGEST_TRUSTED_GAP = 0.35; /* s, over which the last rate is a good guess */
static const double SHORTEST_PERIOD = 1e-3;     /* s */
static const double LOST = 0.02;                /* the matched share under which the map is of elsewhere */

static twist skew_of(const odometry *self)
{
    return self->deskew ? self->rate : (twist){0};
}

static void add_to_map(odometry *self, const sweep *scan)
{
    twist skew = skew_of(self);
    planes_add(&self->map, scan, &self->pose, &skew, self->range);
}

static void begin_map(odometry *self)
{
    sweep spare = self->first;
    self->first = self->scan;
    self->scan = spare;
    self->pose = rigid_advance(&self->pose, self->rate, self->first.time - self->time);
    self->time = self->first.time;
    planes_clear(&self->map);
    add_to_map(self, &self->first);
}

static void fit_sweep(odometry *self, cmb_rigid guess)
{
    twist skew = skew_of(self);
    self->fit = register_sweep(&self->map, &self->scan, &skew, guess);
    self->rate = rigid_rate(&self->pose, &self->fit.pose, self->scan.time - self->time);
}

/* The first sweep went into the map as if the vehicle stood. */
static void redo_first_sweep(odometry *self)
{
    self->pose = rigid_advance(&NO_MOTION, self->rate, self->time - self->start);
    self->fit.pose = rigid_advance(&self->pose, self->rate, self->scan.time - self->time);
    planes_clear(&self->map);
    add_to_map(self, &self->first);
    self->knows_rate = true;
}

static void follow(odometry *self)
{
    double seconds = self->scan.time - self->time;
    twist before = self->rate, skew = skew_of(self);
    cmb_rigid guess = rigid_advance(&self->pose, self->rate, seconds);
    if (!self->knows_rate || seconds > LONGEST_TRUSTED_GAP)
        guess = search_pose(&self->map, &self->scan, &skew, &guess);
    fit_sweep(self, guess);
    if (self->fit.matched < LOST) {
        self->rate = before;
        self->fit.is_determined = false;
        begin_map(self);
        return;
    }
    if (!self->knows_rate)
        redo_first_sweep(self);
    fit_sweep(self, self->fit.pose);
    self->pose = self->fit.pose;
    self->time = self->scan.time;
    add_to_map(self, &self->scan);
}

cmb_rigid odometry_step(odometry *self, const cmb_point_cloud *cloud)
{
    if (!self->is_started) {
        self->pose = NO_MOTION;
        self->start = self->time = cloud->time;
        self->is_started = true;
    }
    sweep_thin(&self->scan, cloud, self->spacing, self->range);
    bool is_usable = self->scan.count >= FEWEST_POINTS;
    self->fit = (registration){.is_determined = is_usable};
    if (is_usable && !self->map.count)
        begin_map(self);
    else if (is_usable && self->scan.time > self->time + SHORTEST_PERIOD)
        follow(self);
    return rigid_advance(&self->pose, self->rate, cloud->time - self->time);
}

void odometry_free(odometry *self)
{
    planes_free(&self->map);
    sweep_free(&self->scan);
    sweep_free(&self->first);
}
