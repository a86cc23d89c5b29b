/* rosbag2's SQLite: the tables `topics`, `messages` and, from Iron on, `message_definitions`. */
#include "file.h"

#include <camber/text.h>
#include <ctype.h>
#include <sqlite3.h>
#include <sys/stat.h>

enum { HEADER_SIZE = 32, PAGE_SIZE_AT = 16, PAGE_COUNT_AT = 28 };

typedef struct {
    sqlite3 *database;
    sqlite3_stmt *rows;
    bag_message message;
    bool has_message, has_ended;
    double last_id;
} sqlite_state;

static bool refuse(bag_file *file)
{
    const sqlite_state *self = file->state;
    return cmb_error_at(&file->error, file->path, 0, "%s: %s",
                        file->is_cut ? "is cut short before its messages" : "is no sound SQLite bag",
                        sqlite3_errmsg(self->database));
}

/* As immutable, SQLite makes no file beside it. But a recorder that was killed leaves a log that must be
 * read. */
static char *address_of(const char *path)
{
    char *address, *log = cmb_format("%s-wal", path);
    size_t size;
    struct stat status;
    FILE *text = open_memstream(&address, &size);
    fputs("file:", text);
    for (const char *letter = path; *letter; letter++)
        fprintf(text, isalnum((unsigned char)*letter) ? "%c" : "%%%02X", (unsigned char)*letter);
    fputs(stat(log, &status) == 0 && status.st_size ? "?mode=ro" : "?immutable=1", text);
    fclose(text);
    free(log);
    return address;
}

static bool is_shorter_than_its_header_says(bag_file *file)
{
    cmb_bytes bytes = {0};
    const uint8_t *head = file_read(file, 0, HEADER_SIZE, &bytes).data;
    uint64_t pages = 0,
             page = bytes.size == HEADER_SIZE ? head[PAGE_SIZE_AT] << 8 | head[PAGE_SIZE_AT + 1] << 16 : 0;
    for (size_t i = PAGE_COUNT_AT; i < bytes.size; i++)
        pages = pages << 8 | head[i];
    free(bytes.data);
    return !page || pages * page > file->size;
}

static void is_wanted(sqlite3_context *context, int count, sqlite3_value **arguments)
{
    (void)count;
    const bag_channel *channel =
        file_channel(sqlite3_user_data(context), (uint32_t)sqlite3_value_int(arguments[0]));
    sqlite3_result_int(context, channel && !channel->is_skipped);
}

static span column(sqlite3_stmt *row, int place)
{
    const uint8_t *bytes = sqlite3_column_blob(row, place);
    return (span){bytes, (size_t)sqlite3_column_bytes(row, place), false};
}

static bool prepare(bag_file *file, const char *query)
{
    sqlite_state *self = file->state;
    sqlite3_finalize(self->rows);
    return sqlite3_prepare_v2(self->database, query, -1, &self->rows, NULL) == SQLITE_OK;
}

static bool read_topics(bag_file *file)
{
    sqlite_state *self = file->state;
    if (!prepare(file, "SELECT id, name, type, serialization_format FROM topics"))
        return refuse(file);
    bag_channel *channel;
    while (sqlite3_step(self->rows) == SQLITE_ROW &&
           (channel = file_add_channel(file, (uint32_t)sqlite3_column_int(self->rows, 0)))) {
        set_text(&channel->topic, column(self->rows, 1));
        set_text(&channel->type, column(self->rows, 2));
        set_text(&channel->encoding, column(self->rows, 3));
    }
    if (sqlite3_reset(self->rows) != SQLITE_OK && !file->is_cut)
        return refuse(file);
    if (prepare(file, "SELECT topic_type, encoded_message_definition FROM message_definitions"))
        while (sqlite3_step(self->rows) == SQLITE_ROW)
            for (size_t i = 0; i < file->channel_count; i++)
                if (span_is(column(self->rows, 0), file->channels[i].type))
                    set_text(&file->channels[i].definition, column(self->rows, 1));
    return true;
}

static bool open_sqlite(bag_file *file, const char *path)
{
    sqlite_state *self = file->state = CMB_NEW(sqlite_state, 1);
    char *address = address_of(path);
    int status = sqlite3_open_v2(address, &self->database, SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, NULL);
    free(address);
    file->is_cut |= is_shorter_than_its_header_says(file);
    if (status != SQLITE_OK)
        return refuse(file);
    /* A view could compute without end. And only with a writable schema does SQLite read a file that is cut.
     */
    sqlite3_db_config(self->database, SQLITE_DBCONFIG_ENABLE_VIEW, 0, NULL);
    sqlite3_db_config(self->database, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, NULL);
    sqlite3_db_config(self->database, SQLITE_DBCONFIG_WRITABLE_SCHEMA, file->is_cut, NULL);
    sqlite3_create_function(self->database, "is_wanted", 1, SQLITE_UTF8, file, is_wanted, NULL, NULL);
    if (!read_topics(file))
        return false;
    if (prepare(file, "SELECT max(id) FROM messages") && sqlite3_step(self->rows) == SQLITE_ROW)
        self->last_id = sqlite3_column_double(self->rows, 0);
    /* The index of a file that is cut may be lost, and a recorder writes in order of time anyway. */
    return prepare(file, file->is_cut ? "SELECT topic_id, timestamp, data, id FROM messages NOT INDEXED "
                                        "WHERE is_wanted(topic_id) ORDER BY id"
                                      : "SELECT topic_id, timestamp, data, id FROM messages "
                                        "WHERE is_wanted(topic_id) ORDER BY timestamp, id") ||
           refuse(file);
}

static const bag_message *peek(bag_file *file)
{
    sqlite_state *self = file->state;
    if (!self->has_message && !self->has_ended) {
        int status = sqlite3_step(self->rows);
        self->has_message = status == SQLITE_ROW;
        self->has_ended = !self->has_message;
        if (self->has_ended && status != SQLITE_DONE && !file->is_cut)
            refuse(file);
    }
    if (!self->has_message)
        return NULL;
    span data = column(self->rows, 2);
    int64_t time = sqlite3_column_int64(self->rows, 1);
    self->message = (bag_message){file_channel(file, (uint32_t)sqlite3_column_int(self->rows, 0)),
                                  time > 0 ? (uint64_t)time : 0, data.data, data.size};
    file->progress = self->last_id > 0 ? sqlite3_column_double(self->rows, 3) / self->last_id : 0;
    return &self->message;
}

static void pop(bag_file *file)
{
    ((sqlite_state *)file->state)->has_message = false;
}

static void start_again(bag_file *file)
{
    sqlite_state *self = file->state;
    sqlite3_reset(self->rows);
    self->has_message = self->has_ended = false;
}

static void close_sqlite(bag_file *file)
{
    sqlite_state *self = file->state;
    sqlite3_finalize(self->rows);
    sqlite3_close(self->database);
    free(self);
}

const bag_container SQLITE_CONTAINER = {"SQLite", "SQLite format 3", open_sqlite, peek,
                                        pop,      start_again,       close_sqlite};
