#include "profile.h"

#define GENTLE_BRAKING 1.3 /* m/s^2 */
#define RESPONSE 1.0       /* s, in which a speed is approached */
#define HORIZON ((STEPS - 1) * STEP)

typedef struct {
    double until;       /* s, from when it drives freely */
    double speed, stop; /* until then */
    double acceleration;
} intention;

void driver_heed_bends(driver *self, const cmb_curve *way, double cornering)
{
    for (int metre = WAY_LENGTH - 1; metre >= 0; metre--) {
        double bend =
            fabs(cmb_wrap(cmb_curve_pose(way, metre + 1).yaw - cmb_curve_pose(way, metre - 1).yaw)) / 2;
        double most = sqrt(cornering / fmax(bend, 1e-9));
        if (metre + 1 < WAY_LENGTH)
            most = fmin(most, sqrt(cmb_square(self->wanted[metre + 1]) + 2 * GENTLE_BRAKING));
        self->wanted[metre] = fmin(self->wanted[metre], most);
    }
}

static double wanted_at(const driver *who, double distance)
{
    return who->wanted[(int)cmb_clamp(distance, 0, WAY_LENGTH - 1)];
}

/* The most acceleration with which it still stops within a distance, gently if it can. */
static double to_stop_within(double room, double speed)
{
    double needed = speed * speed / (2 * fmax(room, 0.01));
    if (needed > GENTLE_BRAKING || room < 0.3)
        return -fmax(needed, GENTLE_BRAKING);
    return (sqrt(2 * GENTLE_BRAKING * fmax(room - speed * STEP, 0)) - speed) / STEP;
}

static double acceleration_of(const driver *who, intention plan, double time, double distance, double speed)
{
    double wanted =
        time < plan.until && isinf(plan.stop) ? plan.speed : wanted_at(who, distance + speed * RESPONSE);
    double acceleration = cmb_clamp((wanted - speed) / RESPONSE, -2 * plan.acceleration, plan.acceleration);
    if (time < plan.until)
        acceleration = fmin(acceleration, to_stop_within(plan.stop - distance, speed));

    /* It keeps 3 m and a second behind where its leader could stop. */
    double gap = who->leader_gap + who->leader_speed * time - distance - 3 - who->leader_speed;
    acceleration =
        fmin(acceleration, to_stop_within(gap + cmb_square(who->leader_speed) / (2 * GENTLE_BRAKING), speed));
    return cmb_clamp(acceleration, -who->braking_limit, who->acceleration_limit);
}

static void rate_step(const driver *who, rating *sum, double distance, double speed, double acceleration)
{
    double wanted = wanted_at(who, distance);
    rate(sum, STEP, speed - wanted, (zones){2, 2, 40, 10});
    rate(sum, STEP, wanted - speed, (zones){fmax(wanted / 2, 2), INFINITY, INFINITY, 1});
    rate(sum, STEP, acceleration, (zones){1.5, 2, who->acceleration_limit + 2, 2});
    rate(sum, STEP, -acceleration, (zones){1.5, 2.5, who->braking_limit + 1, 3});
}

static void drive(const driver *who, intention plan, profile *out)
{
    *out = (profile){.speed[0] = who->speed};
    for (int i = 1; i < STEPS; i++) {
        double before = out->speed[i - 1];
        double acceleration = acceleration_of(who, plan, (i - 1) * STEP, out->distance[i - 1], before);
        out->speed[i] = fmax(before + acceleration * STEP, 0);
        out->distance[i] = out->distance[i - 1] + (before + out->speed[i]) / 2 * STEP;
        rate_step(who, &out->own, out->distance[i], out->speed[i], (out->speed[i] - before) / STEP);
    }
}

void profiles_sample(const driver *who, const double *stops, size_t stop_count, cmb_random random,
                     profile *profiles, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        intention plan = {.stop = INFINITY, .acceleration = 1.5};
        if (i > 0 && i <= stop_count) {
            plan.stop = stops[i - 1];
            plan.until = INFINITY;
        } else if (i > 0 && stop_count) {
            plan.until = cmb_random_uniform(&random, 0, HORIZON);
            plan.acceleration = cmb_random_uniform(&random, 0.7, 2.2);
            plan.speed = cmb_random_uniform(&random, 0, 1.15 * fmax(who->speed, who->wanted[0]));
            plan.stop = i % 2 ? stops[cmb_random_below(&random, stop_count)] : INFINITY;
        }
        drive(who, plan, &profiles[i]);
    }
}

void profile_brake(const driver *who, profile *out)
{
    drive(who, (intention){.until = INFINITY, .stop = 0, .acceleration = 1}, out);
}

double profile_time_at(const profile *self, double distance)
{
    if (distance <= 0)
        return 0;
    for (int i = 1; i < STEPS; i++)
        if (self->distance[i] > distance)
            return STEP * (i - (self->distance[i] - distance) / (self->distance[i] - self->distance[i - 1]));
    return INFINITY;
}

void profile_state_at(const profile *self, double time, double *distance, double *speed)
{
    double steps = fmin(time / STEP, STEPS - 1);
    int i = (int)fmin(steps, STEPS - 2);
    *distance = cmb_mix(self->distance[i], self->distance[i + 1], steps - i);
    *speed = cmb_mix(self->speed[i], self->speed[i + 1], steps - i);
}
