#include <camber/vehicle.h>

#define LONGEST_STEP 0.01 /* s */
#define SLIP_SPEED 0.5    /* m/s; slip angles are taken against at least this, to stay finite at rest */

void cmb_vehicle_corners(const cmb_vehicle *vehicle, cmb_pose pose, cmb_point corners[4])
{
    cmb_box_corners(pose, vehicle->rear_overhang, vehicle->wheelbase + vehicle->front_overhang,
                    vehicle->width, corners);
}

cmb_object cmb_vehicle_box(const cmb_vehicle *vehicle, cmb_pose pose, double speed)
{
    double length = vehicle->rear_overhang + vehicle->wheelbase + vehicle->front_overhang;
    cmb_pose centre = cmb_pose_compose(pose, (cmb_pose){length / 2 - vehicle->rear_overhang, 0, 0});
    return (cmb_object){-1, CMB_CAR, centre, speed, length, vehicle->width};
}

cmb_pose cmb_vehicle_axle(const cmb_vehicle *vehicle, cmb_pose centre)
{
    double ahead = (vehicle->wheelbase + vehicle->front_overhang - vehicle->rear_overhang) / 2;
    return cmb_pose_compose(centre, (cmb_pose){-ahead, 0, 0});
}

double cmb_vehicle_turning_length(const cmb_vehicle *vehicle, double speed)
{
    if (vehicle->mass == 0)
        return vehicle->wheelbase;
    double understeer = (1 / vehicle->front_stiffness - 1 / vehicle->rear_stiffness) / CMB_GRAVITY;
    /* Near its critical speed an oversteering vehicle has no steady turn. */
    return fmax(vehicle->wheelbase + understeer * speed * fabs(speed), vehicle->wheelbase / 4);
}

double cmb_vehicle_steer_for(const cmb_vehicle *vehicle, double curvature, double speed)
{
    return atan(curvature * cmb_vehicle_turning_length(vehicle, speed));
}

double cmb_vehicle_slip(const cmb_vehicle *vehicle, double curvature, double speed)
{
    return vehicle->mass == 0 ? 0 : curvature * speed * fabs(speed) / (vehicle->rear_stiffness * CMB_GRAVITY);
}

typedef struct {
    double front, rear;
} axles;

static axles static_loads(const cmb_vehicle *vehicle)
{
    double weight = vehicle->mass * CMB_GRAVITY;
    double front = weight * vehicle->rear_to_centre_of_mass / vehicle->wheelbase;
    return (axles){front, weight - front};
}

/* The first-order term of the linear model's transfer from steering to the rear axle's curvature. */
double cmb_vehicle_delay(const cmb_vehicle *vehicle, double speed)
{
    if (vehicle->mass == 0)
        return vehicle->steer_lag;
    axles loads = static_loads(vehicle);
    double front = loads.front * vehicle->front_stiffness, rear = loads.rear * vehicle->rear_stiffness;
    double b = vehicle->rear_to_centre_of_mass, a = vehicle->wheelbase - b;
    double damping = vehicle->yaw_inertia * (front + rear) + vehicle->mass * (a * a * front + b * b * rear);
    double spring = front * rear * vehicle->wheelbase * cmb_vehicle_turning_length(vehicle, speed);
    return vehicle->steer_lag + fabs(speed) * damping / spring;
}

/* Side force per sideways speed of an axle: linear in the slip angle, and levelling off at `grip`. */
static double tyre_damping(double load, double stiffness, double grip, double sideways, double rolling)
{
    double linear = stiffness / fmax(fabs(rolling), SLIP_SPEED);
    double demand = cmb_square(linear * sideways / grip);
    return load * linear / sqrt(sqrt(1 + demand * demand));
}

/* One implicit Euler step of side speed and yaw rate, which is stable however slowly the wheels roll. */
static void turn_dynamically(cmb_bicycle *bicycle, const cmb_vehicle *vehicle, double grip, double seconds)
{
    cmb_ego *ego = &bicycle->ego;
    axles loads = static_loads(vehicle);
    double b = vehicle->rear_to_centre_of_mass, a = vehicle->wheelbase - b;
    double cosine = cos(ego->steer), steered = ego->speed * tan(ego->steer);
    double front_side = bicycle->side_speed + vehicle->wheelbase * ego->yaw_rate;
    double front = cosine * cosine *
                   tyre_damping(loads.front, vehicle->front_stiffness, grip, (front_side - steered) * cosine,
                                ego->speed / cosine);
    double rear = tyre_damping(loads.rear, vehicle->rear_stiffness, grip, bicycle->side_speed, ego->speed);

    double mass = vehicle->mass / seconds, inertia = vehicle->yaw_inertia / seconds;
    double coupling = a * front - b * rear;
    double force[3] = {mass + front + rear, coupling + vehicle->mass * ego->speed,
                       mass * (bicycle->side_speed + b * ego->yaw_rate) + front * steered};
    double torque[3] = {coupling, inertia + a * a * front + b * b * rear,
                        inertia * ego->yaw_rate + a * front * steered};
    double determinant = force[0] * torque[1] - force[1] * torque[0];
    double centre_side = (force[2] * torque[1] - force[1] * torque[2]) / determinant;
    ego->yaw_rate = (force[0] * torque[2] - force[2] * torque[0]) / determinant;
    bicycle->side_speed = centre_side - b * ego->yaw_rate;
}

static void turn(cmb_bicycle *bicycle, const cmb_vehicle *vehicle, double friction, double seconds)
{
    cmb_ego *ego = &bicycle->ego;
    if (vehicle->mass > 0) {
        double spare = cmb_square(friction) - cmb_square(ego->acceleration / CMB_GRAVITY);
        turn_dynamically(bicycle, vehicle, sqrt(fmax(spare, cmb_square(friction / 4))), seconds);
    } else {
        double most = friction * CMB_GRAVITY / fmax(fabs(ego->speed), SLIP_SPEED);
        ego->yaw_rate = cmb_clamp(ego->speed * tan(ego->steer) / vehicle->wheelbase, -most, most);
    }
}

static void take_step(cmb_bicycle *bicycle, const cmb_vehicle *vehicle, double friction, double seconds,
                      double steer_rate)
{
    cmb_ego *ego = &bicycle->ego;
    cmb_bicycle before = *bicycle;
    ego->steer += steer_rate * seconds;
    ego->speed += ego->acceleration * seconds;
    turn(bicycle, vehicle, friction, seconds);

    double half = seconds / 2, turned = (before.ego.yaw_rate + ego->yaw_rate) * half;
    cmb_point moved = {(before.ego.speed + ego->speed) * half,
                       (before.side_speed + bicycle->side_speed) * half};
    cmb_frame midway = {cmb_place(ego->pose), cmb_direction(ego->pose.yaw + turned / 2)};
    cmb_point place = cmb_to_world(midway, moved);
    ego->pose = (cmb_pose){place.x, place.y, cmb_wrap(ego->pose.yaw + turned)};
}

/* The tyres' grip goes to the bend first, as it will be with the wheels at `steer`. */
static double reachable_speed(const cmb_ego *ego, const cmb_vehicle *vehicle, double friction, double steer,
                              double acceleration, double seconds)
{
    double grip = friction * CMB_GRAVITY, fastest = fabs(ego->speed) + fmax(acceleration, 0) * seconds;
    double lateral = fabs(ego->speed * ego->yaw_rate);
    if (vehicle->mass == 0)
        lateral = cmb_square(fmin(fastest, fabs(ego->speed) + grip * seconds)) *
                  tan(fmax(fabs(steer), fabs(ego->steer))) / vehicle->wheelbase;
    double spare = sqrt(fmax(grip * grip - lateral * lateral, cmb_square(grip / 8)));
    bool brakes = acceleration * ego->speed < 0;
    double most = fmin(brakes ? vehicle->max_deceleration : vehicle->max_acceleration, spare);
    double speed = ego->speed + cmb_clamp(acceleration, -most, most) * seconds;
    if (speed * ego->speed < 0 || fabs(speed) < 1e-9)
        return 0;
    return cmb_clamp(speed, fmin(-vehicle->max_reverse_speed, ego->speed),
                     fmax(vehicle->max_speed, ego->speed));
}

void cmb_bicycle_drive(cmb_bicycle *bicycle, const cmb_vehicle *vehicle, double friction, double steer,
                       double acceleration, double seconds)
{
    cmb_ego *ego = &bicycle->ego;
    double wanted = cmb_clamp(steer, -vehicle->max_steer, vehicle->max_steer);
    double followed = vehicle->steer_lag > 0 ? 1 - exp(-seconds / vehicle->steer_lag) : 1;
    double steer_rate = cmb_clamp((wanted - ego->steer) * followed / seconds, -vehicle->max_steer_rate,
                                  vehicle->max_steer_rate);

    double speed =
        reachable_speed(ego, vehicle, friction, ego->steer + steer_rate * seconds, acceleration, seconds);
    ego->acceleration = (speed - ego->speed) / seconds;

    int steps = (int)ceil(seconds / LONGEST_STEP - 1e-6);
    for (int step = 0; step < steps; step++)
        take_step(bicycle, vehicle, friction, seconds / steps, steer_rate);
    ego->speed = speed;
    ego->time += seconds;
}
