#include "console.h"
#include "timing.h"

#include <unistd.h>

enum { QUIET_START_NS = 500000000, REDRAW_NS = 100000000, BAR_WIDTH = 30 };

cmb_log_level console_level = CMB_LOG_INFO;

static uint64_t next_redraw;
static bool progress_shown;

void console_clear(void)
{
    if (progress_shown)
        fputs("\r\033[K", stderr);
    progress_shown = false;
}

void console_log(cmb_log_level level, const char *who, const char *text)
{
    static const char *const labels[] = {"error: ", "warning: ", "", "debug: "};
    if (level > console_level)
        return;
    console_clear();
    fprintf(stderr, "camber: %s%s%s%s\n", labels[level], who ? who : "", who ? ": " : "", text);
}

void console_progress(const char *who, double share)
{
    static int is_terminal = -1;
    if (is_terminal < 0) {
        is_terminal = isatty(STDERR_FILENO);
        next_redraw = now_nanoseconds() + QUIET_START_NS;
    }
    if (!is_terminal || console_level < CMB_LOG_INFO || now_nanoseconds() < next_redraw)
        return;
    next_redraw = now_nanoseconds() + REDRAW_NS;
    share = share > 1 ? 1 : share > 0 ? share : 0;
    fprintf(stderr, "\r%s [%-*.*s] %3.0f %%\033[K", who, BAR_WIDTH, (int)(share * BAR_WIDTH),
            "==============================", 100 * share);
    progress_shown = true;
}
