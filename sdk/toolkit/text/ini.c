#include <camber/ini.h>
#include <camber/memory.h>
#include <camber/text.h>
#include <ini.h>

typedef struct {
    cmb_text text;
    char *line; /* the current one, whole */
    cmb_ini_handler *handler;
    void *context;
    cmb_error *error;
} reading;

/* Lines come trimmed, so an indented key is a key and not the rest of the value above. */
static char *next_line(char *buffer, int room, void *stream)
{
    reading *self = stream;
    self->line = cmb_failed(self->error) ? NULL : cmb_text_line(&self->text);
    if (!self->line)
        return NULL;
    snprintf(buffer, (size_t)room - 2, "%s", self->line);
    return buffer;
}

static int take_entry(void *user, const char *section, const char *key, const char *cut_value)
{
    reading *self = user;
    /* inih's buffer is short and it knows only ; after a value, so the value comes from the whole line. */
    char *value = strpbrk(self->line, "=:");
    if (!value || !cut_value)
        return 0;
    for (char *at = ++value; *at; at++)
        if ((*at == ' ' || *at == '\t') && (at[1] == ';' || at[1] == '#'))
            at[1] = '\0';
    value = cmb_trim(value);
    size_t length = strlen(value);
    if (length >= 2 && value[0] == '"' && value[length - 1] == '"') {
        value[length - 1] = '\0';
        value++;
    }
    cmb_ini_entry entry = {self->text.path, self->text.line, section, key, value};
    return self->handler(self->context, &entry, self->error);
}

bool cmb_ini_read(const char *path, cmb_ini_handler *handler, void *context, cmb_error *error)
{
    reading self = {.handler = handler, .context = context, .error = error};
    if (cmb_text_open(&self.text, path, error)) {
        int line = ini_parse_stream(next_line, &self, take_entry, &self);
        if (line > 0)
            cmb_error_record(error, path, (size_t)line, "expected 'key = value' or '[section]'");
    }
    cmb_text_close(&self.text);
    return !cmb_failed(error);
}
