/* A topic's stamps are trusted once one lies near the time that its arrival suggests. From then on only its
 * steps are watched. Across a jump the time goes on as the arrivals do, and then follows the stamps again. */
#include "stamps.h"

#include <math.h>

static const double SAME_CLOCK = 10; /* s: more than any latency, less than GPS time is ahead of UTC */
static const double JUMP_BACK = 0.5; /* s; less is a message out of order */
static const double JUMP_AHEAD = 2;  /* s, beyond what the arrivals explain */
static const double JUMP_STEPS = 10; /* and so many usual steps */
static const double CLOCK_WAIT = 2;  /* s: arrivals at 0 were before /clock if the next is later than this */
static const double LONGEST_GAP = 1e6; /* s between arrivals; a longer one is a change of their clock */
static const double EARLY_STEP = 1e-3; /* s before the first arrival, for those that came before /clock */
static const int64_t SECOND = 1000000000;

static double seconds_after(int64_t epoch, int64_t time)
{
    int64_t whole = time / SECOND - epoch / SECOND;
    return (double)whole + (double)(time % SECOND - epoch % SECOND) / 1e9;
}

void ros_sample_stamp(ros_clock *clock, ros_stamps *stamps, int64_t stamp, int64_t arrival)
{
    if (arrival && (!clock->first_arrival || arrival < clock->first_arrival))
        clock->first_arrival = arrival;
    if (stamp > 0 && arrival && stamps->sample_count < ROS_STAMP_SAMPLES) {
        stamps->first_stamps[stamps->sample_count] = stamp;
        stamps->first_arrivals[stamps->sample_count++] = arrival;
    }
}

static bool is_stuck(const ros_stamps *stamps)
{
    size_t last = stamps->sample_count - 1;
    return stamps->sample_count >= 3 && stamps->first_stamps[0] == stamps->first_stamps[last] &&
           seconds_after(stamps->first_arrivals[0], stamps->first_arrivals[last]) > 2 * EARLY_STEP;
}

/* The median of how far the first stamps are ahead of their arrivals; NaN if they are of no use. */
static double usual_lead(const ros_stamps *stamps)
{
    double sorted[ROS_STAMP_SAMPLES];
    for (size_t i = 0, place; i < stamps->sample_count; i++) {
        double lead = seconds_after(stamps->first_arrivals[i], stamps->first_stamps[i]);
        for (place = i; place && sorted[place - 1] > lead; place--)
            sorted[place] = sorted[place - 1];
        sorted[place] = lead;
    }
    return stamps->sample_count && !is_stuck(stamps) ? sorted[stamps->sample_count / 2] : NAN;
}

void ros_set_clock(ros_clock *clock, const ros_stamps *const *all, size_t count)
{
    double best_lead = 0, most_votes = 0;
    for (size_t i = 0; i < count; i++) {
        double lead = usual_lead(all[i]), votes = fabs(lead) <= SAME_CLOCK ? 0.5 : 0;
        for (size_t other = 0; other < count; other++)
            votes += fabs(usual_lead(all[other]) - lead) <= SAME_CLOCK;
        if (votes > most_votes) {
            most_votes = votes;
            best_lead = lead;
        }
    }
    clock->has_own_stamps = fabs(best_lead) > SAME_CLOCK;
    double lead = clock->has_own_stamps ? best_lead : 0, whole = floor(lead);
    clock->arrival_epoch = clock->first_arrival / SECOND * SECOND;
    clock->epoch = clock->arrival_epoch + (int64_t)whole * SECOND;
    clock->lead = lead - whole;
    clock->arrival = seconds_after(clock->arrival_epoch, clock->first_arrival);
}

bool ros_note_arrival(ros_clock *clock, int64_t arrival)
{
    if (!arrival && seconds_after(0, clock->first_arrival) > CLOCK_WAIT)
        return true;
    double now = seconds_after(clock->arrival_epoch, arrival) - clock->closed_gaps;
    if (fabs(now - clock->arrival) > LONGEST_GAP)
        clock->closed_gaps += now - clock->arrival;
    else
        clock->arrival = now;
    return false;
}

double ros_arrival_time(const ros_clock *clock)
{
    return clock->arrival + clock->lead;
}

double ros_absolute_time(const ros_clock *clock, double time)
{
    return seconds_after(0, clock->epoch) + time;
}

static bool has_jumped(const ros_clock *clock, const ros_stamps *stamps, double stamp)
{
    double step = stamp - stamps->stamp, waited = clock->arrival - stamps->arrival;
    return step < -JUMP_BACK || (step > JUMP_AHEAD + waited && step > JUMP_STEPS * stamps->step &&
                                 stamp + stamps->shift - clock->arrival > stamps->greatest_lead + JUMP_AHEAD);
}

static bool fits(const ros_clock *clock, double time)
{
    return fabs(time - ros_arrival_time(clock)) <= SAME_CLOCK;
}

static double time_by_waiting(const ros_clock *clock, const ros_stamps *stamps)
{
    return stamps->stamp + stamps->shift + (clock->arrival - stamps->arrival);
}

/* Topics that jump together take one shift, so that their messages of one stamp stay together. */
static void bridge_jump(ros_clock *clock, ros_stamps *stamps, double stamp)
{
    double own = time_by_waiting(clock, stamps) - stamp;
    bool is_shared = clock->shift != stamps->shift && fabs(clock->shift - own) <= JUMP_BACK;
    stamps->shift = clock->shift = is_shared ? clock->shift : fabs(own) <= JUMP_BACK ? 0 : own;
    stamps->fault = STAMPS_JUMP;
}

static bool begins_trust(const ros_clock *clock, ros_stamps *stamps, double stamp)
{
    stamps->shift = fits(clock, stamp + clock->shift) ? clock->shift : 0;
    stamps->greatest_lead = clock->lead;
    stamps->stamp = stamp;
    return stamps->is_trusted = fits(clock, stamp + stamps->shift);
}

double ros_time_of(ros_clock *clock, ros_stamps *stamps, int64_t given, bool is_early, bool *is_guess)
{
    double stamp = seconds_after(clock->epoch, given), fallback = ros_arrival_time(clock);
    bool is_first = !stamps->count++,
         counts_from_zero = is_first && stamps->sample_count && fits(clock, stamp);
    stamps->fault = given <= 0 && !counts_from_zero ? STAMPS_ZERO
                    : is_stuck(stamps)              ? STAMPS_STUCK
                                                    : STAMPS_SOUND;
    *is_guess = is_early && (stamps->fault || !fits(clock, stamp));
    if (is_early) {
        stamps->fault = STAMPS_SOUND;
        return *is_guess ? fallback - EARLY_STEP : stamp;
    }
    if (stamps->fault)
        return stamps->is_trusted ? time_by_waiting(clock, stamps) : fallback;
    if (!stamps->is_trusted && !begins_trust(clock, stamps, stamp)) {
        *is_guess = is_first; /* a latched message may be of any age */
        stamps->fault = is_first ? STAMPS_SOUND : STAMPS_FOREIGN;
        return fallback;
    }
    if (has_jumped(clock, stamps, stamp))
        bridge_jump(clock, stamps, stamp);
    else
        stamps->step = stamp - stamps->stamp;
    double time = stamp + stamps->shift;
    stamps->stamp = stamp;
    stamps->arrival = clock->arrival;
    stamps->greatest_lead = fmax(stamps->greatest_lead, time - clock->arrival);
    if (clock->has_own_stamps && !is_first)
        clock->lead = time - clock->arrival;
    return time;
}
