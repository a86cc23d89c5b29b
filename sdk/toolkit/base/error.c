#include <camber/error.h>
#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void cmb_error_record(cmb_error *error, const char *file, size_t line, const char *format, ...)
{
    if (cmb_failed(error))
        return;
    if (file && line)
        snprintf(error->text, sizeof error->text, "%s:%zu: ", file, line);
    else if (file)
        snprintf(error->text, sizeof error->text, "%s: ", file);
    size_t used = strlen(error->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->text + used, sizeof error->text - used, format, arguments);
    va_end(arguments);
}

static bool same_letter(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

size_t cmb_name_distance(const char *a, const char *b)
{
    enum { LONGEST = 64 };
    size_t rows = strnlen(a, LONGEST), columns = strnlen(b, LONGEST);
    size_t edits[LONGEST + 1][LONGEST + 1];
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            size_t best = i + j;
            if (i && j)
                best = least(least(edits[i - 1][j], edits[i][j - 1]) + 1,
                             edits[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) && same_letter(a[i - 2], b[j - 1]))
                best = least(best, edits[i - 2][j - 2] + 1);
            edits[i][j] = best;
        }
    }
    return edits[rows][columns];
}

const char *cmb_nearest_name(const char *choices, const char *name, size_t *length)
{
    const char *nearest = NULL;
    size_t fewest = 2 + strlen(name) / 3;
    while (*choices) {
        char choice[64];
        size_t size = strcspn(choices, "|");
        snprintf(choice, sizeof choice, "%.*s", (int)size, choices);
        size_t edits = cmb_name_distance(choice, name);
        if (edits < fewest) {
            fewest = edits;
            nearest = choices;
            *length = size;
        }
        choices += size + (choices[size] == '|');
    }
    return nearest;
}
