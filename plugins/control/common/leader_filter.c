#include "leader_filter.h"

#include <camber/geometry.h>
#include <string.h>

/* Standard deviations, in m, m/s and m/s^2. */
static const double RADAR_NOISE[] = {0.1, 0.1}, CAM_NOISE[] = {0.3, 0.1, 0.08},
                    FIRST_DOUBT[] = {0.3, 0.3, 0.3};

static const double JERK = 0.5;        /* m/s^2 in the root of a second, by which an acceleration wanders */
static const double ALARMED_JERK = 12; /* the same while the radar is surprised */
static const double ALARM = 1.6;       /* deviations of its recent misses, from which it is */
static const double SURPRISE_SHARE = 0.4; /* of the newest miss in those */
static const double AGEING = 1;           /* m/s^3, by which a CAM's acceleration is taken to have gone off */
static const double SUDDEN = 1;           /* m/s^2 of further braking, that a CAM is believed at once */
static const double STALE = 1;            /* s, from which a CAM is of no use */
static const double FORGOTTEN = 5;        /* s with no news, for which a leader is followed in thought */
static const double RADAR_HOLDS = 0.3;    /* s, for which an echo decides who is ahead */
static const double OTHER_VEHICLE = 4; /* m of gap, by which a measurement is of another; cars are longer */
static const double BESIDE = 0.3;      /* m, beyond which one that does not overlap is in another lane */
static const double SAME_WAY = 0.5;    /* a cosine */

void leader_advance(leader_filter *self, double time, double own_speed)
{
    double seconds = time - self->time, *state = self->state;
    self->time = time;
    self->found &= time < fmax(self->last_echo, self->last_cam) + FORGOTTEN;
    if (!self->found)
        return;
    if (state[LEADER_SPEED] <= 0 && state[LEADER_ACCELERATION] < 0) /* braking ends at rest */
        state[LEADER_ACCELERATION] = 0;
    const double step[LEADER_STATES][LEADER_STATES] = {
        {1, seconds, seconds * seconds / 2}, {0, 1, seconds}, {0, 0, 1}};
    double moved[LEADER_STATES][LEADER_STATES] = {{0}};
    for (int i = 0; i < LEADER_STATES; i++)
        for (int j = 0; j < LEADER_STATES; j++)
            for (int k = i; k < LEADER_STATES; k++)
                for (int l = j; l < LEADER_STATES; l++)
                    moved[i][j] += step[i][k] * self->covariance[k][l] * step[j][l];
    moved[LEADER_ACCELERATION][LEADER_ACCELERATION] +=
        cmb_square(self->surprise < -ALARM ? ALARMED_JERK : JERK) * seconds;
    moved[LEADER_GAP][LEADER_GAP] += cmb_square(RADAR_NOISE[LEADER_SPEED]) * seconds * seconds;
    memcpy(self->covariance, moved, sizeof moved);
    state[LEADER_GAP] +=
        (state[LEADER_SPEED] - own_speed + state[LEADER_ACCELERATION] * seconds / 2) * seconds;
    state[LEADER_SPEED] += state[LEADER_ACCELERATION] * seconds;
}

/* Returns the miss, in its own deviations. */
static double measure(leader_filter *self, int which, double value, double deviation)
{
    double miss = value - self->state[which], spread = self->covariance[which][which] + deviation * deviation;
    double shared[LEADER_STATES];
    memcpy(shared, self->covariance[which], sizeof shared);
    for (int i = 0; i < LEADER_STATES; i++) {
        self->state[i] += shared[i] / spread * miss;
        for (int j = 0; j < LEADER_STATES; j++)
            self->covariance[i][j] -= shared[i] * shared[j] / spread;
    }
    return miss / sqrt(spread);
}

static void begin(leader_filter *self, cmb_leader first)
{
    *self = (leader_filter){true,
                            {first.gap, first.speed, first.acceleration},
                            .time = self->time,
                            .last_echo = -INFINITY,
                            .last_cam = -INFINITY};
    for (int i = 0; i < LEADER_STATES; i++)
        self->covariance[i][i] = cmb_square(FIRST_DOUBT[i]);
}

void leader_take_echo(leader_filter *self, cmb_leader echo)
{
    if (!echo.found || !self->found || fabs(echo.gap - self->state[LEADER_GAP]) > OTHER_VEHICLE)
        begin(self, echo);
    self->found = echo.found;
    self->last_echo = self->time;
    self->has_echo = true;
    if (!echo.found)
        return;
    measure(self, LEADER_GAP, echo.gap, RADAR_NOISE[LEADER_GAP]);
    self->surprise = cmb_mix(
        self->surprise, measure(self, LEADER_SPEED, echo.speed, RADAR_NOISE[LEADER_SPEED]), SURPRISE_SHARE);
}

/* The sender as it is now, if that is ahead in the same lane. */
static cmb_leader sender_ahead(const cmb_radio_message *cam, const cmb_object *own, double now)
{
    double age = now - cam->time, speed = fmax(cam->sender.speed + cam->acceleration * age, 0);
    cmb_pose pose = cmb_pose_along_arc(cam->sender.pose, 0, (cam->sender.speed + speed) / 2 * age);
    pose = cmb_pose_relative(own->pose, pose);
    bool is_ahead = pose.x > 0 && fabs(pose.y) < (own->width + cam->sender.width) / 2 + BESIDE &&
                    cos(pose.yaw) > SAME_WAY;
    return (cmb_leader){is_ahead, pose.x - (own->length + cam->sender.length) / 2, speed,
                        speed > 0 ? cam->acceleration : 0};
}

static void take_cam(leader_filter *self, const cmb_radio_message *cam, cmb_leader ahead)
{
    double age = self->time - cam->time, off = AGEING * age;
    bool radar_decides = self->has_echo && self->time < self->last_echo + RADAR_HOLDS;
    bool is_known = self->found && self->last_cam > -INFINITY && self->sender == cam->sender.id;
    bool fits = self->found && fabs(ahead.gap - self->state[LEADER_GAP]) < OTHER_VEHICLE;
    if (is_known && !ahead.found && !radar_decides)
        self->found = false;
    if (!ahead.found || (is_known && cam->time <= self->last_cam))
        return;
    if (!fits && !radar_decides && (is_known || !self->found || ahead.gap < self->state[LEADER_GAP]))
        begin(self, ahead);
    else if (!fits)
        return;
    self->sender = cam->sender.id;
    self->last_cam = cam->time;

    /* It is told of a change of acceleration at once, however little it expected one. */
    double change = ahead.acceleration - self->state[LEADER_ACCELERATION];
    if (change < -SUDDEN)
        self->covariance[LEADER_ACCELERATION][LEADER_ACCELERATION] += change * change;
    measure(self, LEADER_ACCELERATION, ahead.acceleration, CAM_NOISE[LEADER_ACCELERATION] + off);
    measure(self, LEADER_SPEED, ahead.speed, CAM_NOISE[LEADER_SPEED] + off * age);
    measure(self, LEADER_GAP, ahead.gap, CAM_NOISE[LEADER_GAP] + off * age * age);
}

void leader_take_cams(leader_filter *self, const cmb_radio_messages *heard, int64_t receiver,
                      const cmb_object *own)
{
    for (const cmb_radio_message *cam = heard->items; cam < heard->items + heard->count; cam++)
        if (cam->receiver == receiver && cam->kind == CMB_CAM && self->time - cam->time < STALE &&
            cam->time <= self->time)
            take_cam(self, cam, sender_ahead(cam, own, self->time));
}

cmb_leader leader_of(const leader_filter *self)
{
    const double *state = self->state;
    return self->found ? (cmb_leader){true, state[LEADER_GAP], fmax(state[LEADER_SPEED], 0),
                                      state[LEADER_ACCELERATION]}
                       : (cmb_leader){0};
}

double leader_silence(const leader_filter *self)
{
    return self->found ? self->time - self->last_cam : 0;
}
