/* The check of columns, for scripts and plugins that read a file themselves. */
#ifndef SOURCE_TRACKS_LOG_CHECK_H
#define SOURCE_TRACKS_LOG_CHECK_H

#include <camber/format.h>
#include <camber/host.h>
#include <camber/msg/motion.h>

typedef struct {
    const char *path;
    cmb_ego *rows;
    size_t count;
} ego_log;

CMB_TYPE(ego_log, "camber.ego_log/1", "A vehicle's states, as a file has them.",
         CMB_FIELD(ego_log, path, "", "for the warnings"),
         CMB_ARRAY_OF(ego_log, rows, count, cmb_ego, "time, pose and speed count"));

typedef struct {
    bool doubted;
} log_verdict;

CMB_TYPE(log_verdict, "camber.log_verdict/1", "What the check of a log found.",
         CMB_FIELD(log_verdict, doubted, "", "there was a warning"));

cmb_status check_log(const void *argument, void *result, const cmb_host *host);

/* From a cmb_file_head, of which the path counts, to a cmb_format_match: 1 if it could be read. */
cmb_status check_people(const void *argument, void *result, const cmb_host *host);

#endif
