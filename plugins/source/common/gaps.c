#include "gaps.h"

#include <ctype.h>
#include <strings.h>

bool is_gap(const char *text)
{
    static const char *const WORDS[] = {"",     "nan", "na",       "n/a",      "#n/a",    "<na>",    "null",
                                        "none", "inf", "infinity", "nan(ind)", "#div/0!", "#value!", "#num!"};
    text += *text == '-' || *text == '+';
    for (size_t i = 0; i < CMB_COUNT(WORDS) && !isdigit((unsigned char)*text); i++)
        if (strcasecmp(text, WORDS[i]) == 0)
            return true;
    return false;
}

void gaps_note(gaps *self, bool left_out, const char *path, size_t line, const char *what, const char *fault)
{
    cmb_error_record(&self->first, path, line, "'%s' %s", what, fault);
    self->left_out += left_out;
    self->filled += !left_out;
}

void gaps_report(const gaps *self, const cmb_host *host)
{
    if (cmb_failed(&self->first))
        cmb_warn(host, "%s; rows left out: %zu, filled in: %zu", self->first.text, self->left_out,
                 self->filled);
}
