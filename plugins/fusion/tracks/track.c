#include "track.h"

typedef struct {
    double first_speed; /* m/s, deviation of a new track's velocity */
    double agility;     /* m^2/s^3, density of the acceleration's noise */
    double least_speed; /* m/s, below which it stands */
} motion_model;

enum { FEWEST_SIGHTINGS = 4 };
static const motion_model VEHICLE = {9, 2, 0.9}, PERSON = {3, 0.8, 0.45};
static const double USUAL_DEVIATION = 0.2; /* m, of a box that states none */
static const double GATE = 16;             /* squared deviations */
static const double WIDEST_GATE = 4;       /* m */
static const double SIGNIFICANCE = 7;      /* deviations by which a speed must differ from 0 */
static const double ALONG_AXIS = 0.85;     /* the least cosine between a vehicle's axis and its course */
static const double STOPPING_SHARE = 0.6;  /* of the speed at which it counts as moving */
static const double REST_WANDER = 0.03;    /* m^2/s: the ego's own pose drifts */
static const double SHAPE_MEMORY = 8;      /* boxes, over which sizes and classes are averaged */
static const double AXIS_GAIN = 0.4;       /* share of a box's axis that the track takes over */
static const double AXIS_GATE = 0.7;       /* rad; an axis beyond it is likely the box's other side */
static const double MOST_FRONT = 5;        /* votes */

static bool is_vehicle(int32_t category)
{
    return category <= CMB_BUS;
}

bool are_akin(int32_t category, int32_t other)
{
    return is_vehicle(category) == is_vehicle(other) && (category == CMB_OTHER) == (other == CMB_OTHER);
}

static const motion_model *model_of(int32_t category)
{
    return category <= CMB_MOTORCYCLE ? &VEHICLE : &PERSON;
}

static double variance_of(const cmb_detection *box)
{
    return cmb_square(box->deviation > 0 ? box->deviation : USUAL_DEVIATION);
}

track track_start(const cmb_detection *box)
{
    cmb_point place = cmb_place(box->pose);
    track born = {.motion = {.place = place,
                             .place_variance = variance_of(box),
                             .velocity_variance = cmb_square(model_of(box->category)->first_speed)},
                  .rest = place,
                  .rest_variance = variance_of(box),
                  .recent = {{0, place}},
                  .yaw = box->pose.yaw,
                  .front = box->knows_front,
                  .length = box->length,
                  .width = box->width,
                  .category = box->category,
                  .hits = 1};
    born.votes[box->category] = 1;
    return born;
}

void track_predict(track *self, double seconds)
{
    motion_filter *it = &self->motion;
    double noise = model_of(self->category)->agility * seconds;
    it->place = cmb_add(it->place, cmb_scale(it->velocity, seconds));
    it->place_variance += seconds * (2 * it->covariance + seconds * (it->velocity_variance + noise / 3));
    it->covariance += seconds * (it->velocity_variance + noise / 2);
    it->velocity_variance += noise;
    self->rest_variance += REST_WANDER * seconds;
    self->unseen += seconds;
    self->age += seconds;
}

static double cost_from(const track *self, const cmb_detection *box, cmb_point place, double place_variance)
{
    cmb_point miss = cmb_sub(cmb_place(box->pose), place);
    double squared = cmb_dot(miss, miss), variance = place_variance + variance_of(box);
    double touching = fmin(self->width, box->width) / 2; /* boxes that overlap so much are one */
    if (squared > fmax(fmin(GATE * variance, cmb_square(WIDEST_GATE)), cmb_square(touching)))
        return 0;
    return fmin(squared / variance, GATE) + 2 * log(fmin(variance / cmb_square(WIDEST_GATE), 1)) - GATE - 1;
}

/* Until it is known to move, it may as well be where it was: through a gap, a chance velocity leads far. */
double track_cost(const track *self, const cmb_detection *box)
{
    if (!are_akin(self->category, box->category))
        return 0;
    double onward = cost_from(self, box, self->motion.place, self->motion.place_variance);
    double at_rest = self->is_moving ? 0 : cost_from(self, box, self->rest, self->rest_variance);
    return at_rest < onward ? at_rest : onward;
}

static void correct_motion(motion_filter *it, cmb_point place, double variance)
{
    cmb_point miss = cmb_sub(place, it->place);
    double total = it->place_variance + variance;
    it->place = cmb_add(it->place, cmb_scale(miss, it->place_variance / total));
    it->velocity = cmb_add(it->velocity, cmb_scale(miss, it->covariance / total));
    it->velocity_variance -= cmb_square(it->covariance) / total;
    it->covariance *= variance / total;
    it->place_variance *= variance / total;
}

static void correct_shape(track *self, const cmb_detection *box)
{
    double share = 1 / fmin(self->hits, SHAPE_MEMORY), turn = remainder(box->pose.yaw - self->yaw, CMB_PI);
    self->length = cmb_mix(self->length, box->length, share);
    self->width = cmb_mix(self->width, box->width, share);
    self->yaw = cmb_wrap(self->yaw + turn * (fabs(turn) < AXIS_GATE ? AXIS_GAIN : share));
    if (box->knows_front)
        self->front = cmb_clamp(self->front + cos(box->pose.yaw - self->yaw), -MOST_FRONT, MOST_FRONT);
    for (int32_t category = 0; category <= CMB_OTHER; category++)
        self->votes[category] = cmb_mix(self->votes[category], category == box->category, share);
    if (self->votes[box->category] > self->votes[self->category])
        self->category = box->category;
}

/* Student's t of the slope of a line through the recent boxes. A centre that jumps as another side of a
 * parked car comes into view fits no line. */
static double steadiness(const track *self, double least_variance)
{
    int count = self->hits < REMEMBERED ? self->hits : REMEMBERED;
    sighting mean = {0};
    for (const sighting *it = self->recent; it < self->recent + count; it++)
        mean =
            (sighting){mean.time + it->time / count, cmb_add(mean.place, cmb_scale(it->place, 1.0 / count))};
    double times = 0, places = 0;
    cmb_point both = {0};
    for (const sighting *it = self->recent; it < self->recent + count; it++) {
        cmb_point away = cmb_sub(it->place, mean.place);
        times += cmb_square(it->time - mean.time);
        places += cmb_dot(away, away);
        both = cmb_add(both, cmb_scale(away, it->time - mean.time));
    }
    if (count < FEWEST_SIGHTINGS || !(times > 0))
        return 0;
    double explained = cmb_dot(both, both) / times;
    return sqrt(explained / fmax((places - explained) / (count - 2), least_variance));
}

static bool is_moving(const track *self, double variance)
{
    const motion_model *model = model_of(self->category);
    const motion_filter *it = &self->motion;
    double speed = cmb_norm(it->velocity);
    if (self->is_moving)
        return speed > STOPPING_SHARE * model->least_speed;
    bool slides = is_vehicle(self->category) &&
                  fabs(cmb_dot(it->velocity, cmb_direction(self->yaw))) < ALONG_AXIS * speed;
    return speed > model->least_speed && !slides && steadiness(self, variance) > SIGNIFICANCE;
}

void track_correct(track *self, const cmb_detection *box)
{
    double variance = variance_of(box);
    self->recent[self->hits++ % REMEMBERED] = (sighting){self->age, cmb_place(box->pose)};
    self->unseen = 0;
    correct_motion(&self->motion, cmb_place(box->pose), variance);
    correct_shape(self, box);
    self->is_moving = is_moving(self, variance);
    self->has_moved |= self->is_moving;
    double total = self->rest_variance + variance;
    bool has_left = cmb_square(cmb_distance(self->rest, cmb_place(box->pose))) > GATE * total;
    double gain = self->is_moving || has_left ? 1 : self->rest_variance / total;
    self->rest = cmb_between(self->rest, cmb_place(box->pose), gain);
    self->rest_variance = gain * variance;
}

cmb_object track_object(const track *self)
{
    const motion_filter *it = &self->motion;
    cmb_object object = {self->id, self->category, {self->rest.x, self->rest.y, self->yaw},
                         0,        self->length,   self->width};
    if (self->front < 0)
        object.pose.yaw = cmb_wrap(self->yaw + CMB_PI);
    if (!self->is_moving)
        return object;
    double course = atan2(it->velocity.y, it->velocity.x);
    if (!is_vehicle(self->category))
        object.pose.yaw = course;
    else if (self->front ==
             0) /* with no word of its front, it drives forwards, between its axis and course */
        object.pose.yaw = cmb_wrap(course + remainder(self->yaw - course, CMB_PI) / 2);
    object.pose.x = it->place.x;
    object.pose.y = it->place.y;
    object.speed = cmb_dot(it->velocity, cmb_direction(object.pose.yaw));
    return object;
}
