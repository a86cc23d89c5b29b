/* PCRE2. */
#ifndef KERNEL_ENGINE_PATTERN_H
#define KERNEL_ENGINE_PATTERN_H

#include <camber/error.h>

/* 1, 0, or -1 with the cause. */
int pattern_matches(const char *pattern, const char *text, cmb_error *error);

#endif
