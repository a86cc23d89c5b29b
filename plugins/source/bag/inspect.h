/* What `camber inspect` shows. */
#ifndef SOURCE_BAG_INSPECT_H
#define SOURCE_BAG_INSPECT_H

#include <camber/host.h>

typedef struct {
    const char *path;
} bag_path;

CMB_TYPE(bag_path, "camber.bag_path/1", "A bag.", CMB_FIELD(bag_path, path, "", ""));

typedef struct {
    const char *name, *type, *frame, *becomes, *roles, *problem;
    uint64_t count;
    double rate;
} bag_topic;

CMB_TYPE(bag_topic, "camber.bag_topic/1", "A topic of a bag.", CMB_FIELD(bag_topic, name, "", ""),
         CMB_FIELD(bag_topic, type, "", "ROS's"), CMB_FIELD(bag_topic, frame, "", "of its first message"),
         CMB_FIELD(bag_topic, becomes, "", "Camber's type for it, if there is one"),
         CMB_FIELD(bag_topic, roles, "", "the ports of source.bag that it would feed, with spaces between"),
         CMB_FIELD(bag_topic, problem, "", "why it cannot be read, if so"),
         CMB_FIELD(bag_topic, count, "", ""),
         CMB_FIELD(bag_topic, rate, "Hz", "by log time; 0 for a single message"));

typedef struct {
    const char *parent, *child;
    bool is_static;
    uint64_t count;
} bag_link;

CMB_TYPE(bag_link, "camber.bag_link/1", "A transform between two frames.",
         CMB_FIELD(bag_link, parent, "", ""), CMB_FIELD(bag_link, child, "", ""),
         CMB_FIELD(bag_link, is_static, "", ""), CMB_FIELD(bag_link, count, "", ""));

typedef struct {
    const char *container;
    uint64_t files, messages;
    double seconds;
    bag_topic *topics;
    bag_link *links;
    size_t topic_count, link_count;
} bag_contents;

CMB_TYPE(bag_contents, "camber.bag_contents/1", "What a bag holds.",
         CMB_FIELD(bag_contents, container, "", ""), CMB_FIELD(bag_contents, files, "", ""),
         CMB_FIELD(bag_contents, messages, "", ""),
         CMB_FIELD(bag_contents, seconds, "s", "of log time, less that before /clock came"),
         CMB_ARRAY_OF(bag_contents, topics, topic_count, bag_topic, ""),
         CMB_ARRAY_OF(bag_contents, links, link_count, bag_link, ""));

cmb_status inspect_bag(const void *argument, void *result, const cmb_host *host);

#endif
