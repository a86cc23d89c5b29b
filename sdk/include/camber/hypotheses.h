/* Building road hypotheses, and what every corridor selection does with them. */
#ifndef CAMBER_HYPOTHESES_H
#define CAMBER_HYPOTHESES_H

#include <camber/corridor.h>
#include <camber/msg/hypotheses.h>

CMB_BEGIN_DECLS

/* Starts anew, with no segments, in the same memory. Free the message with cmb_message_free. */
void cmb_hypotheses_begin(cmb_road_hypotheses *road, const double *probabilities, size_t count);

/* Adds the next segment. Its boundaries run from left to right. */
void cmb_hypotheses_add_segment(cmb_road_hypotheses *road, const cmb_boundary *boundaries, size_t count);

/* Gives a hypothesis its roadway in that segment; call it once for each. The strips name the segment's
 * boundaries from 0. It finds what is stored already, and adds up all single and joint probabilities. */
void cmb_hypotheses_add_roadway(cmb_road_hypotheses *road, size_t hypothesis, const cmb_strip *strips,
                                size_t count);

/* How many segments are sound, from the first. `fault` says what is wrong with the next, or is "". */
size_t cmb_hypotheses_check(const cmb_road_hypotheses *road, const char **fault);

typedef struct {
    bool to_exit, keep_left;
    double width; /* m, the least that is drivable */
} cmb_corridor_aim;

/* The target section of a roadway: its outermost thru lane; or, on the way to an exit, the exit lane and any
 * thru lane that adjoins it. */
typedef struct {
    int32_t left, right; /* boundaries; -1 if the roadway has no thru lane */
    int32_t inner;       /* between the thru lane and the exit lane, or -1 */
    bool exit_is_left;
    double lane_width; /* m, of the thru lane beside that inner boundary */
} cmb_section;

cmb_section cmb_section_of(const cmb_road_hypotheses *road, int32_t roadway, cmb_corridor_aim aim);

/* The least distance between two boundaries of a segment, negative if they are crossed. */
double cmb_boundary_gap(const cmb_boundary *left, const cmb_boundary *right);

/* Makes the corridor through one section of each of the first segments. Where a section has an inner
 * boundary, the corridor runs along the exit's outer side, as wide as the thru lane. It ends, with a failure,
 * before the first place that is too narrow. */
void cmb_corridor_through(cmb_corridor *corridor, const cmb_road_hypotheses *road,
                          const cmb_section *sections, size_t count, cmb_corridor_aim aim);

/* The probability of the hypotheses in whose target sections all those sections lie. */
double cmb_sections_probability(const cmb_road_hypotheses *road, const cmb_section *sections, size_t count,
                                cmb_corridor_aim aim);

/* From the parameters "thru" or "exit" and "right" or "left"; "" is the first. False for another word. */
bool cmb_corridor_aim_parse(cmb_corridor_aim *aim, const char *goal, const char *side);

CMB_END_DECLS

#endif
