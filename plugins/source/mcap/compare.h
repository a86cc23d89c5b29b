/* The functions that scripts call on recordings. */
#ifndef SOURCE_MCAP_COMPARE_H
#define SOURCE_MCAP_COMPARE_H

#include <camber/host.h>

typedef struct {
    const char *path;
} recording_path;

CMB_TYPE(recording_path, "camber.recording_path/1", "A recording.", CMB_FIELD(recording_path, path, "", ""));

typedef struct {
    const char *config;
    const char **topics;
    size_t count;
} recording_contents;

CMB_TYPE(recording_contents, "camber.recording_contents/1", "What a recording holds.",
         CMB_FIELD(recording_contents, config, "", "JSON; empty unless Camber wrote it"),
         CMB_ARRAY(recording_contents, topics, count, "", ""));

typedef struct {
    const char *first, *second, *ports;
} recording_pair;

CMB_TYPE(recording_pair, "camber.recording_pair/1", "Two recordings.",
         CMB_FIELD(recording_pair, first, "", "a path"), CMB_FIELD(recording_pair, second, "", "likewise"),
         CMB_FIELD(recording_pair, ports, "", "a PCRE2 pattern; else all ports that both have"));

typedef struct {
    bool same;
    uint64_t tick, ports, messages;
    const char *port, *field, *first, *second;
} first_difference;

CMB_TYPE(first_difference, "camber.first_difference/1", "Where two recordings part.",
         CMB_FIELD(first_difference, same, "", "they do not"), CMB_FIELD(first_difference, tick, "", ""),
         CMB_FIELD(first_difference, ports, "", "that were compared"),
         CMB_FIELD(first_difference, messages, "", "that were equal"),
         CMB_FIELD(first_difference, port, "", "NODE.PORT"),
         CMB_FIELD(first_difference, field, "", "as Lua would index it"),
         CMB_FIELD(first_difference, first, "", "the first recording's value"),
         CMB_FIELD(first_difference, second, "", "the other's"));

cmb_status list_contents(const void *argument, void *result, const cmb_host *host);
cmb_status compare_recordings(const void *argument, void *result, const cmb_host *host);

#endif
