/* Formats are anyone's plugins, so what they give is checked before anything indexes with it. */
#ifndef SCENE_CHECK_H
#define SCENE_CHECK_H

#include <camber/msg/scene.h>

/* What is wrong with a scene, or NULL. */
const char *cmb_scene_flaw_(const cmb_scene *scene);

#endif
