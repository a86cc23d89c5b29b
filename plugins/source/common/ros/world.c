/* Frames are named as REP 105 and REP 120 have them. */
#include "world.h"

#include <camber/memory.h>
#include <camber/text.h>

static bool is_joined(const ros_frames *frames, const char *name, const char *other)
{
    return !*other || strcmp(frames_root(frames, name), frames_root(frames, other)) == 0;
}

static const char *frame_ending_in(const ros_frames *frames, const char *ending, const char *near)
{
    const char *best = NULL;
    for (size_t i = 0; i < 2 * frames->count; i++) {
        const char *name = i % 2 ? frames->links[i / 2].parent : frames->links[i / 2].child;
        size_t length = strlen(name);
        bool is_whole =
            length == strlen(ending) || (length > strlen(ending) && name[length - strlen(ending) - 1] == '/');
        if (is_whole && cmb_has_suffix(name, ending) && (!best || length < strlen(best)) &&
            is_joined(frames, name, near))
            best = name;
    }
    return best;
}

const char *ros_base_frame(const ros_frames *frames, const char *near)
{
    const char *base = frame_ending_in(frames, "base_link", near);
    return base ? base : frame_ending_in(frames, "base_footprint", near);
}

static bool is_fixed_frame(const char *name)
{
    static const char *const ENDINGS[] = {"odom", "odom_combined", "map", "world", "earth", "utm", "enu"};
    for (size_t i = 0; i < CMB_COUNT(ENDINGS); i++)
        if (cmb_has_suffix(name, ENDINGS[i]))
            return true;
    return false;
}

/* Some robots publish the step from base_footprint to base_link as if it moved. */
static bool is_within_body(const ros_link *link)
{
    return link->is_static || strstr(link->parent, "base_");
}

const ros_link *ros_moving_link(const ros_frames *frames, const char *vehicle)
{
    vehicle = *vehicle ? vehicle : ros_base_frame(frames, "");
    for (size_t i = 0; !vehicle && i < frames->count; i++) {
        const ros_link *link = &frames->links[i];
        if (!link->is_static && is_fixed_frame(link->parent) && !is_fixed_frame(link->child))
            return link;
    }
    const ros_link *link = vehicle ? frames_link_above(frames, vehicle) : NULL;
    for (size_t steps = 0; link && is_within_body(link); steps++)
        link = steps < frames->count ? frames_link_above(frames, link->parent) : NULL;
    return link;
}

static const char *likeliest_vehicle(const ros_world *world)
{
    const char *child = world->ego && world->ego->child ? world->ego->child : "";
    const char *base = ros_base_frame(&world->frames, child);
    if (cmb_has_suffix(child, "base_link") || cmb_has_suffix(child, "base_footprint"))
        return frames_know(&world->frames, child) || !ros_base_frame(&world->frames, "")
                   ? child
                   : ros_base_frame(&world->frames, "");
    const ros_link *moving = *child ? NULL : ros_moving_link(&world->frames, "");
    return base ? base : moving ? moving->child : child;
}

void ros_settle_frames(ros_world *world, const char *frame, const char *vehicle, const char *other)
{
    if (!*frame)
        frame = world->ego ? world->ego->frame : frames_root(&world->frames, other);
    vehicle = *vehicle ? vehicle : likeliest_vehicle(world);
    free(world->frame);
    free(world->vehicle);
    world->frame = cmb_copy_text(frame ? frame + (frame[0] == '/') : "");
    world->vehicle = cmb_copy_text(vehicle + (vehicle[0] == '/'));
}

static bool vehicle_in_world(const ros_world *world, double time, rigid *pose, cmb_error *error)
{
    const ros_topic *ego = world->ego;
    if (!ego || !ego->course.count ||
        !frames_find(&world->frames, ego->frame, world->frame, time, pose, error))
        return false;
    *pose = rigid_compose(*pose, course_at(&ego->course, time));
    return true;
}

/* What is on the vehicle goes by the ego's own poses, so that it agrees with them. */
bool ros_in_world(const ros_world *world, const char *frame, double time, rigid *pose, cmb_error *error)
{
    const ros_frames *frames = &world->frames;
    const char *vehicle = *world->vehicle ? world->vehicle : "base_link";
    bool goes_by_ego = world->ego && *frame && strcmp(frame, world->frame) != 0 &&
                       is_joined(frames, frame, vehicle) &&
                       (frames_hangs_on(frames, frame, vehicle) || !is_joined(frames, frame, world->frame));
    if (!goes_by_ego)
        return frames_find(frames, frame, world->frame, time, pose, error);
    rigid own;
    if (!frames_find(frames, frame, vehicle, time, &own, error) ||
        !vehicle_in_world(world, time, pose, error))
        return false;
    *pose = rigid_compose(*pose, own);
    return true;
}

bool ros_on_vehicle(const ros_world *world, const char *frame, double time, rigid *pose, cmb_error *error)
{
    const ros_frames *frames = &world->frames;
    if (*frame && strcmp(frame, world->frame) == 0 && vehicle_in_world(world, time, pose, error)) {
        *pose = rigid_inverse(*pose);
        return true;
    }
    if (!frames->count || !*frame)
        return false;
    if (!*world->vehicle) /* then the tree is that of a rig, whose root is on the vehicle */
        return frames_know(frames, frame) &&
               frames_find(frames, frame, frames_root(frames, frame), time, pose, error);
    if (!frames_find(frames, frame, world->vehicle, time, pose, error))
        return false;
    const char *footprint = frame_ending_in(frames, "base_footprint", world->vehicle);
    rigid lifted;
    if (footprint && frames_find(frames, world->vehicle, footprint, time, &lifted, error))
        pose->position.z += lifted.position.z;
    return true;
}

bool ros_ego_at(const ros_world *world, double time, cmb_ego *ego)
{
    rigid pose;
    if (!vehicle_in_world(world, time, &pose, &(cmb_error){0}))
        return false;
    const ros_topic *topic = world->ego;
    *ego = topic->output && topic->played ? *(const cmb_ego *)topic->output : (cmb_ego){0};
    ego->time = ros_absolute_time(&world->clock, time);
    ego->pose = rigid_flat(pose);
    return true;
}

void ros_world_free(ros_world *world)
{
    frames_free(&world->frames);
    free(world->frame);
    free(world->vehicle);
}
