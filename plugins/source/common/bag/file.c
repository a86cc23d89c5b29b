#include "file.h"

#include <camber/text.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zstd.h>

enum { LONGEST_MAGIC = 16, PIECE = 1 << 17 };

static bool unreadable(bag_file *self)
{
    return cmb_error_at(&self->error, self->path, 0, "cannot be read: %s", strerror(errno));
}

span file_read(bag_file *self, uint64_t offset, uint64_t size, cmb_bytes *into)
{
    bool fits = size <= CMB_MAX_FILE_SIZE && offset <= self->size;
    size_t there = !fits ? 0 : size < self->size - offset ? size : self->size - offset;
    CMB_RESERVE(into->data, there);
    into->size = there && fseeko(self->stream, (off_t)offset, SEEK_SET) == 0
                     ? fread(into->data, 1, there, self->stream)
                     : 0;
    if (ferror(self->stream))
        unreadable(self);
    return (span){into->data, into->size, into->size != size};
}

bool file_malformed(bag_file *self, uint64_t offset)
{
    return cmb_error_at(&self->error, self->path, 0, "the record at byte %" PRIu64 " is malformed", offset);
}

bag_channel *file_channel(const bag_file *self, uint32_t id)
{
    for (size_t i = 0; i < self->channel_count; i++) {
        bag_channel *channel =
            &self->channels[(i + (id ? id - 1 : 0)) % self->channel_count]; /* ids mostly count */
        if (channel->id == id)
            return channel;
    }
    return NULL;
}

bag_channel *file_add_channel(bag_file *self, uint32_t id)
{
    if (!file_channel(self, id) && self->channel_count < MOST_CHANNELS)
        CMB_PUSH(self->channels, self->channel_count, (bag_channel){.id = id});
    return file_channel(self, id);
}

static bool starts_with(bag_file *self, const char *magic)
{
    char head[LONGEST_MAGIC];
    rewind(self->stream);
    size_t size = fread(head, 1, strlen(magic), self->stream);
    return size && memcmp(head, magic, size) == 0;
}

static bool copy_unpacked(bag_file *self, FILE *copy)
{
    ZSTD_DCtx *context = ZSTD_createDCtx();
    uint8_t *pieces = CMB_NEW(uint8_t, 2 * PIECE);
    size_t left = 1;
    rewind(self->stream);
    for (ZSTD_inBuffer in = {pieces, 0, 0}; !ZSTD_isError(left) && !ferror(copy);) {
        if (in.pos == in.size)
            in = (ZSTD_inBuffer){pieces, fread(pieces, 1, PIECE, self->stream), 0};
        ZSTD_outBuffer out = {pieces + PIECE, PIECE, 0};
        left = in.size || left ? ZSTD_decompressStream(context, &out, &in) : 0;
        if (!fwrite(out.dst, 1, out.pos, copy) && !in.size)
            break;
    }
    free(pieces);
    ZSTD_freeDCtx(context);
    self->is_cut = left != 0;
    return fflush(copy) == 0 && !ferror(copy);
}

/* The containers seek, so a compressed file is unpacked into a temporary one. Free and unlink the result. */
static char *unpack_file(bag_file *self)
{
    const char *given = getenv("TMPDIR"), *folder = given && *given ? given : P_tmpdir;
    char *path = cmb_format("%s/camber-XXXXXX", folder);
    int descriptor = mkostemp(path, O_CLOEXEC);
    FILE *copy = descriptor < 0 ? NULL : fdopen(descriptor, "w+b");
    if (!copy || !copy_unpacked(self, copy))
        cmb_error_record(&self->error, self->path, 0, "cannot be unpacked into %s, which TMPDIR names: %s",
                         folder, strerror(errno));
    if (copy) {
        fclose(self->stream);
        self->stream = copy;
    }
    return path;
}

static bool open_container(bag_file *self, const char *readable_path)
{
    static const bag_container *const ALL[] = {&MCAP_CONTAINER, &ROS_1_CONTAINER, &SQLITE_CONTAINER};
    struct stat status;
    if (fstat(fileno(self->stream), &status) != 0)
        return unreadable(self);
    self->size = (uint64_t)status.st_size;
    for (size_t i = 0; i < CMB_COUNT(ALL) && !self->container; i++)
        self->container = starts_with(self, ALL[i]->magic) ? ALL[i] : NULL;
    if (ferror(self->stream))
        return unreadable(self);
    if (!self->container)
        return cmb_error_at(&self->error, self->path, 0,
                            self->size ? "is no MCAP file, no SQLite bag and no ROS 1 bag of version 2"
                                       : "is empty");
    return self->container->open(self, readable_path) && !cmb_failed(&self->error);
}

bool file_open(bag_file *self, const char *path)
{
    *self = (bag_file){.path = path, .stream = fopen(path, "rbe")};
    if (!self->stream)
        return unreadable(self);
    char *copy = starts_with(self, ZSTD_MAGIC) ? unpack_file(self) : NULL;
    bool is_open = !cmb_failed(&self->error) && open_container(self, copy ? copy : path);
    if (copy)
        unlink(copy);
    free(copy);
    return is_open;
}

const bag_message *file_peek(bag_file *self)
{
    return cmb_failed(&self->error) ? NULL : self->container->peek(self);
}

void file_pop(bag_file *self)
{
    self->container->pop(self);
}

void channel_free(bag_channel *channel)
{
    char *texts[] = {channel->topic,      channel->encoding,    channel->type,
                     channel->definition, channel->camber_type, channel->fingerprint};
    for (size_t i = 0; i < CMB_COUNT(texts); i++)
        free(texts[i]);
}

void file_close(bag_file *self)
{
    if (self->state)
        self->container->close(self);
    if (self->stream)
        fclose(self->stream);
    for (size_t i = 0; i < self->channel_count; i++)
        channel_free(&self->channels[i]);
    free(self->channels);
    free(self->format);
    free(self->config);
    *self = (bag_file){self->path, .error = self->error};
}
