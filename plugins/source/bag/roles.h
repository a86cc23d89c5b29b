/* Which of a bag's topics is the ego, the left camera, the lidar and so on. */
#ifndef SOURCE_BAG_ROLES_H
#define SOURCE_BAG_ROLES_H

#include "../common/bag/player.h"
#include "../common/ros/ports.h"

typedef struct {
    const char *asked[ROLES]; /* a topic, "" for the likeliest, or "none" */
    bool is_wanted[ROLES];
    ros_topic *topics[ROLES]; /* NULL where the bag has none */
} casting;

/* Previews the bag and fills the roles that are wanted. False with the cause in the bag's error. */
bool cast_roles(casting *self, bag_player *player, const cmb_host *host);

/* The other topics that could have the role, or "". Free the result. */
char *rivals_for(const casting *self, const bag_player *player, size_t role_index);

#endif
