#include "reading.h"

#define BLANKS " \t\r\n"

bool starts_with_element(const char *text, const char *name)
{
    for (text += strspn(text, BLANKS); text[0] == '<' && (text[1] == '?' || text[1] == '!');) {
        const char *end = strstr(text, strncmp(text, "<!--", 4) == 0 ? "-->" : ">");
        if (!end)
            return false;
        text = strchrnul(end, '<');
    }
    size_t length = strlen(name);
    return *text == '<' && strncmp(text + 1, name, length) == 0 && strchr(BLANKS "/>", text[1 + length]);
}

bool is_plain_text(const cmb_file_head *head)
{
    return *head->text && head->text[strspn(head->text, BLANKS)] != '<';
}

void note_skipped(skipped *list, const char *what, size_t line)
{
    char entry[80];
    size_t used = strlen(list->text);
    snprintf(entry, sizeof entry, "'%.60s'", what);
    if (!strstr(list->text, entry) && used + sizeof entry + 30 < sizeof list->text)
        snprintf(list->text + used, sizeof list->text - used, "%s%s (line %zu)", used ? ", " : "", entry,
                 line);
}

void warn_of_skipped(const skipped *list, const char *path, const cmb_host *host)
{
    if (*list->text)
        cmb_warn(host, "%s: unknown, and so skipped: %s", path, list->text);
}
