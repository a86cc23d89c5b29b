/* What cmb_scene_read does to the scene that a format gives. */
#ifndef SCENE_PRIVATE_H
#define SCENE_PRIVATE_H

#include <camber/msg/scene.h>

/* What is wrong with it, or NULL. Formats are anyone's plugins, so this comes before anything indexes with
 * it. */
const char *cmb_scene_flaw_(const cmb_scene *scene);

/* Lays a map that has its own place on the earth into another world. A scene with traffic or a task stays. */
void cmb_scene_reproject_(cmb_scene *scene, const cmb_projection *wanted);

#endif
