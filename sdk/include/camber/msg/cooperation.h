/* Vehicles that drive together: what each knows of itself, and what they tell each other by radio. */
#ifndef CAMBER_MSG_COOPERATION_H
#define CAMBER_MSG_COOPERATION_H

#include <camber/msg/objects.h>

enum { CMB_CAM, CMB_DENM, CMB_ICLCM };
enum { CMB_ROADWORKS_AHEAD, CMB_EMERGENCY_VEHICLE };
enum { CMB_NOBODY = -1, CMB_THE_EGO = -2 }; /* in place of an id */

typedef struct {
    int32_t kind;
    int64_t receiver;
    double time;
    cmb_object sender;
    double acceleration;
    int32_t cause;
    int64_t partner;
    bool safe_to_merge, at_junction;
    int32_t lane;
    double to_junction;
} cmb_radio_message;

CMB_TYPE(
    cmb_radio_message, "camber.radio_message/1",
    "Awareness (CAM), a warning (DENM) or a step of a joint manoeuvre (iCLCM); in content, not in bytes.",
    CMB_ENUM(cmb_radio_message, kind, "cam|denm|iclcm", ""),
    CMB_FIELD(cmb_radio_message, receiver, "", "who heard it; -2 is the ego. Not read when it is sent"),
    CMB_FIELD(cmb_radio_message, time, "s", "when it was sent"),
    CMB_NESTED(cmb_radio_message, sender, cmb_object, "as it measured itself"),
    CMB_FIELD(cmb_radio_message, acceleration, "m/s^2", "CAM"),
    CMB_ENUM(cmb_radio_message, cause, "roadworks|emergency_vehicle", "DENM"),
    CMB_FIELD(cmb_radio_message, partner, "", "iCLCM: for whom it opens a gap, or -1"),
    CMB_FIELD(cmb_radio_message, safe_to_merge, "", "iCLCM: that gap is open"),
    CMB_FIELD(cmb_radio_message, at_junction, "", "iCLCM: the next two hold"),
    CMB_FIELD(cmb_radio_message, lane, "", "iCLCM: the sender's"),
    CMB_FIELD(cmb_radio_message, to_junction, "m", "iCLCM: along that lane; negative past it"));

typedef struct {
    cmb_radio_message *items;
    size_t count;
} cmb_radio_messages;

CMB_TYPE(cmb_radio_messages, "camber.radio_messages/1", "What is to be sent, or what arrived in one tick.",
         CMB_ARRAY_OF(cmb_radio_messages, items, count, cmb_radio_message, ""));

enum { CMB_FOLLOWER, CMB_RECORDED, CMB_ROADWORKS, CMB_AMBULANCE };
#define CMB_ROLES "follower|recorded|roadworks|ambulance"

typedef struct {
    cmb_object body;
    int32_t role, lane;
    double cruise, offset, to_junction;
    bool meets_junction, gives_way;
} cmb_member;

CMB_TYPE(cmb_member, "camber.member/1", "What one vehicle of a fleet knows of itself.",
         CMB_NESTED(cmb_member, body, cmb_object, "as measured"),
         CMB_ENUM(cmb_member, role, CMB_ROLES, "a recorded one takes no command"),
         CMB_FIELD(cmb_member, lane, "", "that it started in"),
         CMB_FIELD(cmb_member, cruise, "m/s", "the speed that it wants"),
         CMB_FIELD(cmb_member, offset, "m", "left of that lane's centre"),
         CMB_FIELD(cmb_member, to_junction, "m", "along the lane, from its centre; negative past it"),
         CMB_FIELD(cmb_member, meets_junction, "", "whether there is one"),
         CMB_FIELD(cmb_member, gives_way, "", "there, if it hears nobody"));

typedef struct {
    double time, lane_width;
    cmb_member *items;
    size_t count;
} cmb_fleet;

CMB_TYPE(cmb_fleet, "camber.fleet/1", "Vehicles that each run the same stages, on what each alone knows.",
         CMB_FIELD(cmb_fleet, time, "s", ""), CMB_FIELD(cmb_fleet, lane_width, "m", ""),
         CMB_ARRAY_OF(cmb_fleet, items, count, cmb_member, "always in the same order; an id is its place"));

typedef struct {
    bool found;
    double gap, speed, acceleration;
} cmb_leader;

CMB_TYPE(cmb_leader, "camber.leader/1", "A vehicle to follow, which need not be in the same lane.",
         CMB_FIELD(cmb_leader, found, "", "else the rest is 0"),
         CMB_FIELD(cmb_leader, gap, "m", "from bumper to bumper"),
         CMB_FIELD(cmb_leader, speed, "m/s", "its own"),
         CMB_FIELD(cmb_leader, acceleration, "m/s^2", "0 if not measured"));

typedef struct {
    cmb_leader *items;
    size_t count;
} cmb_echoes;

CMB_TYPE(cmb_echoes, "camber.echoes/1", "What the radar of each vehicle of a fleet has ahead.",
         CMB_ARRAY_OF(cmb_echoes, items, count, cmb_leader, "in the fleet's order"));

typedef struct {
    double speed, offset;
    cmb_leader partner, stop;
} cmb_intent;

CMB_TYPE(cmb_intent, "camber.intent/1", "What a joint manoeuvre asks of one vehicle.",
         CMB_FIELD(cmb_intent, speed, "m/s", "at most"),
         CMB_FIELD(cmb_intent, offset, "m", "left of its lane's centre"),
         CMB_NESTED(cmb_intent, partner, cmb_leader, "to fall in behind, gently"),
         CMB_NESTED(cmb_intent, stop, cmb_leader, "to stay behind, whatever it takes"));

typedef struct {
    cmb_intent *items;
    size_t count;
} cmb_intents;

CMB_TYPE(cmb_intents, "camber.intents/1", "Those of a fleet.",
         CMB_ARRAY_OF(cmb_intents, items, count, cmb_intent, "in its order"));

typedef struct {
    double *accelerations;
    size_t count;
} cmb_throttles;

CMB_TYPE(cmb_throttles, "camber.throttles/1", "Commands to drive or brake, for a fleet.",
         CMB_ARRAY(cmb_throttles, accelerations, count, "m/s^2", "in its order"));

#endif
