/* A bag's topics as ports of their own. */
#ifndef SOURCE_MCAP_TOPICS_H
#define SOURCE_MCAP_TOPICS_H

#include "../common/bag/player.h"

/* Each topic that has a conversion: /camera/image_raw becomes the port camera_image_raw. */
bool add_known_topics(bag_player *player, const cmb_host *host);

/* The first listener with a port of the type; one whose port has the name comes before all others. */
bag_listener *listener_for(const bag_player *player, const cmb_type *type, const char *name);

#endif
