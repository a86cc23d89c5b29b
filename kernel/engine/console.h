/* Messages and the progress line, on stderr. */
#ifndef KERNEL_ENGINE_CONSOLE_H
#define KERNEL_ENGINE_CONSOLE_H

#include <camber/host.h>

extern cmb_log_level console_level;
void console_log(cmb_log_level level, const char *who, const char *text);
void console_progress(const char *who, double share);
void console_clear(void);

#endif
