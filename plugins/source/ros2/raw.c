/* ROS's types have no keys, and no sample is ever unpacked here, so most operations have nothing to do. */
#include "raw.h"

#include <camber/memory.h>
#include <dds/ddsi/q_radmin.h>

enum { WORD = 4 }; /* Cyclone reads a sample in whole words */

typedef struct ddsi_serdata serdata;
typedef struct ddsi_sertype sertype;

static raw_sample *new_sample(const sertype *type, enum ddsi_serdata_kind kind, size_t size)
{
    raw_sample *sample = cmb_alloc(1, sizeof *sample + size + WORD);
    ddsi_serdata_init(&sample->base, type, kind);
    sample->base.hash = type->serdata_basehash;
    sample->arrival = dds_time();
    sample->size = (uint32_t)size;
    return sample;
}

/* Fragments come in order, and may overlap. */
static serdata *from_fragments(const sertype *type, enum ddsi_serdata_kind kind, const struct nn_rdata *next,
                               size_t size)
{
    raw_sample *sample = new_sample(type, kind, size);
    for (size_t done = 0; next && next->min <= done; next = next->nextfrag) {
        size_t end = next->maxp1 < size ? next->maxp1 : size;
        if (end <= done)
            continue;
        const uint8_t *payload = NN_RMSG_PAYLOADOFF(next->rmsg, NN_RDATA_PAYLOAD_OFF(next));
        memcpy(sample->bytes + done, payload + (done - next->min), end - done);
        done = end;
    }
    return &sample->base;
}

static serdata *from_pieces(const sertype *type, enum ddsi_serdata_kind kind, ddsrt_msg_iovlen_t count,
                            const ddsrt_iovec_t *pieces, size_t size)
{
    raw_sample *sample = new_sample(type, kind, size);
    for (size_t i = 0, done = 0; i < count; i++) {
        size_t length = pieces[i].iov_len < size - done ? pieces[i].iov_len : size - done;
        memcpy(sample->bytes + done, pieces[i].iov_base, length);
        done += length;
    }
    return &sample->base;
}

static uint32_t size_of(const serdata *sample)
{
    return ((const raw_sample *)sample)->size;
}

static void copy_bytes(const serdata *sample, size_t offset, size_t size, void *target)
{
    memcpy(target, ((const raw_sample *)sample)->bytes + offset, size);
}

static serdata *lend_bytes(const serdata *sample, size_t offset, size_t size, ddsrt_iovec_t *loan)
{
    *loan = (ddsrt_iovec_t){((raw_sample *)sample)->bytes + offset, size};
    return ddsi_serdata_ref(sample);
}

static serdata *key_of(const serdata *sample)
{
    raw_sample *key = new_sample(sample->type, SDK_KEY, 0);
    key->base.type = NULL;
    return &key->base;
}

static void free_type(sertype *type)
{
    ddsi_sertype_fini(type);
    free(type);
}

// clang-format off
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wunused-parameter"
// NOLINTBEGIN(misc-unused-parameters)
static void return_bytes(serdata *sample, const ddsrt_iovec_t *loan) { ddsi_serdata_unref(sample); }
static void free_sample(serdata *sample) { free(sample); }
static bool same_key(const serdata *a, const serdata *b) { return true; }
static serdata *from_key(const sertype *type, const ddsi_keyhash_t *key) { return &new_sample(type, SDK_KEY, WORD)->base; }
static serdata *from_struct(const sertype *type, enum ddsi_serdata_kind kind, const void *from) { return NULL; }
static bool to_struct(const serdata *sample, void *to, void **room, void *end) { return false; }
static bool key_to_struct(const sertype *type, const serdata *key, void *to, void **room, void *end) { return true; }
static size_t print(const sertype *type, const serdata *sample, char *text, size_t size) { *text = '\0'; return 0; }
static void hash_key(const serdata *sample, ddsi_keyhash_t *hash, bool md5) { memset(hash, 0, sizeof *hash); }
static void zero_structs(const sertype *type, void *structs, size_t count) {}
static void resize_structs(void **structs, const sertype *type, void *old, size_t before, size_t count) {}
static void free_structs(const sertype *type, void **structs, size_t count, dds_free_op_t what) {}
static bool same_type(const sertype *a, const sertype *b) { return true; } /* Cyclone compares the names */
static uint32_t hash_type(const sertype *type) { return 0; }
// NOLINTEND(misc-unused-parameters)
#pragma GCC diagnostic pop

static const struct ddsi_serdata_ops SAMPLE_OPERATIONS = {
    .eqkey = same_key, .get_size = size_of, .from_ser = from_fragments, .from_ser_iov = from_pieces,
    .from_keyhash = from_key, .from_sample = from_struct, .to_ser = copy_bytes, .to_ser_ref = lend_bytes,
    .to_ser_unref = return_bytes, .to_sample = to_struct, .to_untyped = key_of,
    .untyped_to_sample = key_to_struct, .free = free_sample, .print = print, .get_keyhash = hash_key};

static const struct ddsi_sertype_ops TYPE_OPERATIONS = {
    .version = ddsi_sertype_v0, .free = free_type, .zero_samples = zero_structs,
    .realloc_samples = resize_structs, .free_samples = free_structs, .equal = same_type, .hash = hash_type};
// clang-format on

sertype *raw_type(const char *name)
{
    sertype *type = CMB_NEW(sertype, 1);
    ddsi_sertype_init_flags(type, name, &TYPE_OPERATIONS, &SAMPLE_OPERATIONS,
                            DDSI_SERTYPE_FLAG_TOPICKIND_NO_KEY);
    type->allowed_data_representation = DDS_DATA_REPRESENTATION_FLAG_XCDR1;
    return type;
}

raw_sample *raw_sample_of(const sertype *type, const void *bytes, size_t size)
{
    raw_sample *sample = new_sample(type, SDK_DATA, (size + WORD - 1) / WORD * WORD);
    memcpy(sample->bytes, bytes, size);
    return sample;
}

raw_sample *raw_take(dds_entity_t reader)
{
    serdata *sample;
    dds_sample_info_t info;
    while (dds_takecdr(reader, &sample, 1, &info, DDS_ANY_STATE) > 0) {
        if (info.valid_data)
            return (raw_sample *)sample;
        ddsi_serdata_unref(sample); /* it only tells that a writer has left */
    }
    return NULL;
}

void raw_release(raw_sample *sample)
{
    if (sample)
        ddsi_serdata_unref(&sample->base);
}
