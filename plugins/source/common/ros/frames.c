#include "frames.h"

#include <camber/memory.h>
#include <stdio.h>

static const double PARENT_SILENCE = 2; /* s, after which a frame may move to another parent */
enum { DEEPEST_TREE = 256 };

const ros_link *frames_link_above(const ros_frames *frames, const char *child)
{
    for (size_t i = 0; i < frames->count; i++)
        if (strcmp(frames->links[i].child, child) == 0)
            return &frames->links[i];
    return NULL;
}

static bool has_fallen_silent(const ros_link *link, double time)
{
    const rigid_course *course = &link->course;
    return course->count && time > course->samples[course->count - 1].time + PARENT_SILENCE;
}

ros_link *frames_note(ros_frames *frames, ros_value transform, bool is_static, double time, cmb_error *error)
{
    const char *parent = ros_frame(transform, "header.frame_id"),
               *child = ros_frame(transform, "child_frame_id");
    ros_link *link = (ros_link *)frames_link_above(frames, child);
    rigid pose;
    const char *fault = !rigid_read(ros_get(transform, "transform"), &pose)
                            ? "is not finite, or has a zero quaternion"
                        : !*parent || !*child                       ? "lacks a frame's name"
                        : !link && frames->count == ROS_MOST_FRAMES ? "is beyond the 4,096th frame"
                                                                    : NULL;
    if (fault) {
        cmb_error_record(error, NULL, 0, "the transform from '%.99s' to '%.99s' %s", parent, child, fault);
        return NULL;
    }
    if (!link) {
        CMB_PUSH(frames->links, frames->count,
                 (ros_link){cmb_copy_text(parent), cmb_copy_text(child), is_static, .pose = pose});
        link = &frames->links[frames->count - 1];
    } else if (strcmp(link->parent, parent) != 0) {
        if (!has_fallen_silent(link, time))
            return NULL;
        free(link->parent);
        link->parent = cmb_copy_text(parent);
        link->course.count = 0;
    }
    link->is_static &= is_static;
    link->count++;
    if (!isnan(time))
        link->pose = pose;
    return link;
}

bool frames_know(const ros_frames *frames, const char *name)
{
    for (size_t i = 0; i < frames->count; i++)
        if (strcmp(frames->links[i].child, name) == 0 || strcmp(frames->links[i].parent, name) == 0)
            return true;
    return false;
}

/* A frame and those above it. */
typedef struct {
    const ros_link *links[DEEPEST_TREE];
    const char *names[DEEPEST_TREE + 1];
    size_t length;
    bool is_endless;
} lineage;

static void trace(const ros_frames *frames, const char *name, lineage *line)
{
    line->names[0] = name;
    line->length = 0;
    line->is_endless = false;
    for (const ros_link *link; !line->is_endless && (link = frames_link_above(frames, name));) {
        line->links[line->length++] = link;
        line->names[line->length] = name = link->parent;
        line->is_endless = line->length == DEEPEST_TREE;
        for (size_t i = 0; i < line->length; i++)
            line->is_endless |= strcmp(line->names[i], name) == 0;
    }
}

static bool ends(const lineage *line, cmb_error *error)
{
    if (!line->is_endless)
        return true;
    char names[sizeof error->text / 2] = "";
    size_t start = 0;
    while (strcmp(line->names[start], line->names[line->length]) != 0)
        start++;
    if (start == line->length)
        return cmb_error_at(error, NULL, 0, "over %d frames lie above '%s'", DEEPEST_TREE, line->names[0]);
    for (size_t i = line->length + 1, used = 0; i-- > start && used < sizeof names;)
        used +=
            (size_t)snprintf(names + used, sizeof names - used, "%s%s", used ? " -> " : "", line->names[i]);
    return cmb_error_at(error, NULL, 0, "the frames form a cycle: %s", names);
}

const char *frames_root(const ros_frames *frames, const char *name)
{
    lineage line;
    trace(frames, name, &line);
    return line.is_endless ? name : line.names[line.length];
}

bool frames_hangs_on(const ros_frames *frames, const char *name, const char *ancestor)
{
    lineage line;
    trace(frames, name, &line);
    for (size_t i = 0; i <= line.length; i++)
        if (strcmp(line.names[i], ancestor) == 0)
            return true;
    return false;
}

static rigid climb(const lineage *line, size_t steps, double time)
{
    rigid pose = RIGID_IDENTITY;
    for (size_t i = 0; i < steps; i++) {
        const ros_link *link = line->links[i];
        pose = rigid_compose(link->course.count ? course_at(&link->course, time) : link->pose, pose);
    }
    return pose;
}

bool frames_find(const ros_frames *frames, const char *name, const char *base, double time, rigid *pose,
                 cmb_error *error)
{
    *pose = RIGID_IDENTITY;
    if (!*name || !*base || strcmp(name, base) == 0)
        return true;
    lineage own, other;
    trace(frames, name, &own);
    trace(frames, base, &other);
    if (!ends(&own, error) || !ends(&other, error))
        return false;
    if (strcmp(own.names[own.length], other.names[other.length]) != 0)
        return cmb_error_at(error, NULL, 0, "no transform reaches the frame '%.99s' from '%.99s'", name,
                            base);
    while (own.length && other.length && own.links[own.length - 1] == other.links[other.length - 1]) {
        own.length--;
        other.length--;
    }
    *pose = rigid_compose(rigid_inverse(climb(&other, other.length, time)), climb(&own, own.length, time));
    return true;
}

bool frames_check(const ros_frames *frames, cmb_error *error)
{
    lineage line;
    for (size_t i = 0; i < frames->count; i++) {
        trace(frames, frames->links[i].child, &line);
        if (!ends(&line, error))
            return false;
    }
    return true;
}

void frames_free(ros_frames *frames)
{
    for (size_t i = 0; i < frames->count; i++) {
        free(frames->links[i].parent);
        free(frames->links[i].child);
        free(frames->links[i].course.samples);
    }
    free(frames->links);
}
