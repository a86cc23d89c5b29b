/* Image and CompressedImage. */
#include "pixels.h"
#include "world.h"

#include <camber/image.h>
#include <inttypes.h>

static const double SAME_SHAPE = 0.01; /* between the scales in x and y of an image that was resized */

static bool decode(ros_topic *topic, ros_value image)
{
    if (!ros_get(image, "format").count)
        return ros_read_pixels(image, &topic->decoded, &topic->error);
    if (strstr(ros_text(image, "format"), "compressedDepth"))
        return ros_unsound(topic, "it is a compressed depth image; only plain ones are read");
    size_t size;
    const uint8_t *bytes = ros_bytes(image, "data", &size);
    return cmb_image_decode(&topic->decoded, bytes, size, "its picture", &topic->error);
}

static void fit_lens(ros_lens *lens, const cmb_image *image)
{
    double across = image->width / lens->given.width, down = image->height / lens->given.height;
    lens->scale = fabs(across / down - 1) <= SAME_SHAPE ? across : 0;
}

void ros_pair_images(ros_topic *left, ros_topic *right)
{
    if (!left || !right)
        return;
    left->partner = right;
    right->partner = left;
    right->is_right = true;
}

bool ros_to_image(ros_world *world, ros_topic *topic, ros_message message, const ros_motion *motion)
{
    (void)world;
    (void)motion;
    if (!decode(topic, message.value))
        return false;
    ros_lens *lens = topic->info && topic->info->lens.given.p[0] != 0 ? &topic->info->lens : NULL;
    if (lens)
        fit_lens(lens, &topic->decoded);
    if (lens && lens->is_applied)
        ros_rectify(&topic->rectifier, lens, &topic->decoded);
    cmb_image *image = topic->output, before = *image;
    *image = topic->decoded;
    image->name = cmb_format("%06" PRIu64, topic->played);
    topic->decoded.pixels = before.pixels;
    free((char *)before.name);
    return true;
}

bool ros_to_depth(ros_world *world, ros_topic *topic, ros_message message, const ros_motion *motion)
{
    (void)world;
    (void)motion;
    return ros_read_depths(message.value, topic->output, &topic->error);
}
