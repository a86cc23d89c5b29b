/* Scenes and maps in any format. A format is a plugin of the family `format` with two functions. */
#ifndef CAMBER_FORMAT_H
#define CAMBER_FORMAT_H

#include <camber/msg/scene.h>
#include <camber/plugin.h>

CMB_BEGIN_DECLS

/* Reads a file with the installed format that is surest of its content. Free the scene with
 * cmb_message_free, also after a failure. */
cmb_status cmb_scene_read(const cmb_host *host, const cmb_scene_request *request, cmb_scene *scene);

CMB_END_DECLS

/* Defines the plugin, from
 *     double recognise(const cmb_file_head *head);  as in cmb_format_match
 *     cmb_status read(const cmb_scene_request *request, cmb_scene *scene, const cmb_host *host);
 * The scene starts zeroed, and owns all its arrays and strings. */
#define CMB_FORMAT(plugin_name, plugin_summary, recognise, read)                                             \
    static cmb_status cmb_recognise_(const void *head, void *match, const cmb_host *host)                    \
    {                                                                                                        \
        (void)host;                                                                                          \
        ((cmb_format_match *)match)->confidence = recognise((const cmb_file_head *)head);                    \
        return CMB_OK;                                                                                       \
    }                                                                                                        \
    static cmb_status cmb_read_(const void *request, void *scene, const cmb_host *host)                      \
    {                                                                                                        \
        ((cmb_scene *)scene)->map.lanes.ego_lane = -1;                                                       \
        return read((const cmb_scene_request *)request, (cmb_scene *)scene, host);                           \
    }                                                                                                        \
    CMB_PLUGIN(char, plugin_name, plugin_summary,                                                            \
               CMB_FUNCTIONS(CMB_FUNCTION("recognise", cmb_recognise_, cmb_file_head, cmb_format_match,      \
                                          "Whether a file that starts so is of this format."),               \
                             CMB_FUNCTION("read", cmb_read_, cmb_scene_request, cmb_scene,                   \
                                          "Reads a file of this format.")))

#endif
