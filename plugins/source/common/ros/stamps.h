/* When a message holds: at its stamp where that can be trusted, and else at its arrival. */
#ifndef SOURCE_ROS_STAMPS_H
#define SOURCE_ROS_STAMPS_H

#include <camber/type.h>

enum { ROS_STAMP_SAMPLES = 5 };
typedef enum { STAMPS_SOUND, STAMPS_ZERO, STAMPS_STUCK, STAMPS_FOREIGN, STAMPS_JUMP } ros_stamp_fault;

/* Of one topic, or of one link of the tree of frames. Start it zeroed. */
typedef struct {
    int64_t first_stamps[ROS_STAMP_SAMPLES], first_arrivals[ROS_STAMP_SAMPLES]; /* ns */
    size_t sample_count;
    uint64_t count;
    bool is_trusted;
    double stamp, arrival, step; /* s, of the last trusted message */
    double shift, greatest_lead; /* s: from stamp to time, and from arrival to time */
    ros_stamp_fault fault;       /* of the last message */
} ros_stamps;

/* Times are seconds after `epoch`, so that a double resolves their differences. Start it zeroed. */
typedef struct {
    int64_t epoch, arrival_epoch; /* ns */
    int64_t first_arrival;        /* ns: the first after /clock came */
    bool has_own_stamps;          /* they count a time other than the arrivals', as a simulator's do */
    double lead, shift;           /* s, as in ros_stamps */
    double arrival, closed_gaps;  /* s */
} ros_clock;

/* Before the clock is set: notes one of a topic's first messages. */
void ros_sample_stamp(ros_clock *clock, ros_stamps *stamps, int64_t stamp, int64_t arrival);

/* Follows the stamps that most topics agree on; of two such clocks that of the arrivals, or else the first.
 */
void ros_set_clock(ros_clock *clock, const ros_stamps *const *all, size_t count);

/* Once for each message, in the order of arrival. True if it came before /clock. */
bool ros_note_arrival(ros_clock *clock, int64_t arrival);

/* The time of a message that arrived last and has no stamp. */
double ros_arrival_time(const ros_clock *clock);

/* The time of the message that arrived last. `is_guess` tells that it does not fit its topic's course. */
double ros_time_of(ros_clock *clock, ros_stamps *stamps, int64_t stamp, bool is_early, bool *is_guess);

double ros_absolute_time(const ros_clock *clock, double time);

#endif
