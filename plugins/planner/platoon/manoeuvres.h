/* The three joint manoeuvres of GCDC 2016, as one vehicle takes part in them. Sotelo's slides (2017) name the
 * messages and no more, so the rules are Camber's. Each comes down to following a vehicle in another lane. */
#ifndef PLANNER_PLATOON_MANOEUVRES_H
#define PLANNER_PLATOON_MANOEUVRES_H

#include <camber/msg/cooperation.h>

enum { MESSAGE_KINDS = CMB_ICLCM + 1 };

/* The newest message of each kind from one sender. */
typedef struct {
    cmb_radio_message last[MESSAGE_KINDS];
    bool has[MESSAGE_KINDS];
} acquaintance;

typedef struct {
    const cmb_member *own;
    const acquaintance *others; /* by id */
    size_t count;
    double time, lane_width;
} outlook;

/* What it has decided so far. Start with zeros. */
typedef struct {
    double lane_shift; /* m to the left, once it may merge */
    bool has_entered;  /* the junction */
} resolve;

/* Each may add to the intent, and to the iCLCM that the vehicle sends. */
void merge_platoons(const outlook *seen, resolve *decided, cmb_intent *intent, cmb_radio_message *told);
void cross_junction(const outlook *seen, resolve *decided, cmb_intent *intent, cmb_radio_message *told);
void make_way(const outlook *seen, cmb_intent *intent);

#endif
