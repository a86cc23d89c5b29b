/* Plays a bag's topics to a node's outputs. */
#ifndef SOURCE_BAG_PLAYER_H
#define SOURCE_BAG_PLAYER_H

#include "../ros/stream.h"
#include "bag.h"

typedef struct {
    ros_topic *topic;
    size_t source; /* the bag's topic */
    void *port;    /* the output that it may write, which it must free; or NULL */
    const cmb_type *port_type;
    char *port_name;
    bool is_previewed, is_needed;
    uint64_t seen;  /* in its preview */
    uint64_t first; /* ns, when it was first logged */
    double rate;    /* Hz, over its preview */
} bag_listener;

/* Start it zeroed, but for what the parameters set. */
typedef struct {
    const char *path;
    const cmb_value *topics;
    ros_stream stream;
    bag bag;
    bag_listener *listeners;
    size_t count;
    bool owns_clock, is_read_out, has_ended;
} bag_player;

// clang-format off
#define BAG_PLAYER_PARAMS(owner)                                                                             \
    ROS_STREAM_PARAMS(owner, player.stream),                                                                 \
    CMB_REAL(owner, player.stream.options.wait, 1, 0, 10, "s", "of log time, for messages of earlier stamps")

#define BAG_PLAYER_METRICS                                                                                   \
    CMB_METRICS(CMB_METRIC("played", "", "messages of a bag that were put out"),                             \
                CMB_METRIC("skipped", "", "messages of a bag that were unsound"),                            \
                CMB_METRIC("fix_error", "m", "RMS between the fixes and the poses, after the fit"))
// clang-format on

/* listen.c. All record a failure in the bag's error. */

/* By a conversion, or with NULL as it is. The topic's `type` is NULL if it cannot be read. */
bag_listener *player_listen(bag_player *self, const bag_channel *source, const ros_conversion *conversion);

/* Gives the node a port for a topic: of the Camber type that it becomes, or else of its own type. */
bool player_add_port(bag_player *self, const bag_channel *source, const char *port, bool is_named,
                     const cmb_host *host);
bool player_check_topics(bag_player *self);
bool player_add_named_ports(bag_player *self, const cmb_host *host);

/* Listens to what serves other topics: transforms and calibrations. */
void player_listen_to_helpers(bag_player *self);

/* preview.c */
ros_packet packet_of(const bag_message *message);

/* Rewinds the bag, and skips all its topics. */
void player_start_over(bag_player *self);

/* Reads the first few messages of each listener from `first` on. */
void player_preview(bag_player *self, size_t first);

/* Lets the listeners write the ports that are read, adds the helpers, and previews all. */
bool player_prepare(bag_player *self, const cmb_host *host);

/* Reads the transforms of the bag's start; with `is_enough`, on until that holds. */
void player_preview_frames(bag_player *self, bool (*is_enough)(bag_player *));

/* player.c */
cmb_status player_begin(bag_player *self, const cmb_host *host);
cmb_status player_advance(bag_player *self, const cmb_host *host, double *time);

/* Plays what is due. It leaves the topics that it wrote marked, and withholds the listeners' other ports. */
cmb_status player_step(bag_player *self, const cmb_host *host);
void player_free(bag_player *self);

#endif
