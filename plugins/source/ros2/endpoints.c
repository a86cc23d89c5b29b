/* Publishers and subscribers, under the names that ROS 2 gives them in DDS. */
#include "network.h"

#include <camber/cdr.h>
#include <camber/mcap.h>

#define TOPIC_PREFIX "rt"
#define TYPE_INFIX "::msg::dds_::"

enum { KEPT_FOR_RESENDING = 10, LONGEST_BLOCK_MS = 10 };

/* False for what is no topic of ROS, and for the member's own. */
static bool describe(const network *self, const dds_builtintopic_endpoint_t *given, endpoint *found)
{
    dds_guid_t own;
    dds_get_guid(self->participant, &own);
    if (strncmp(given->topic_name, TOPIC_PREFIX "/", sizeof TOPIC_PREFIX) != 0 ||
        memcmp(&own, &given->participant_key, sizeof own) == 0)
        return false;
    snprintf(found->topic, sizeof found->topic, "%s", given->topic_name + strlen(TOPIC_PREFIX));
    const char *type = given->type_name, *infix = strstr(type, TYPE_INFIX),
               *name = infix ? infix + strlen(TYPE_INFIX) : "";
    if (*name)
        snprintf(found->type, sizeof found->type, "%.*s/%.*s", (int)(infix - type), type,
                 (int)strlen(name) - 1, name);
    else
        snprintf(found->type, sizeof found->type, "%s", type);
    dds_reliability_kind_t reliability = DDS_RELIABILITY_BEST_EFFORT;
    dds_durability_kind_t durability = DDS_DURABILITY_VOLATILE;
    dds_qget_reliability(given->qos, &reliability, NULL);
    dds_qget_durability(given->qos, &durability);
    found->quality =
        (quality){reliability == DDS_RELIABILITY_RELIABLE, durability != DDS_DURABILITY_VOLATILE, 0};
    return true;
}

bool network_next_endpoint(network *self, endpoint *found)
{
    for (size_t i = 0; i < CMB_COUNT(self->directories); i++) {
        dds_sample_info_t info;
        for (void *sample = NULL; dds_take(self->directories[i], &sample, &info, 1, 1) > 0; sample = NULL) {
            bool is_found = info.valid_data && describe(self, sample, found);
            dds_return_loan(self->directories[i], &sample, 1);
            found->publishes = i == 0;
            if (is_found)
                return true;
        }
    }
    return false;
}

typedef dds_entity_t endpoint_maker(dds_entity_t participant, dds_entity_t topic, const dds_qos_t *qos,
                                    const dds_listener_t *listener);

static dds_entity_t make_endpoint(network *self, endpoint_maker *make, const char *topic, const char *type,
                                  quality wanted, const struct ddsi_sertype **made_type, cmb_error *error)
{
    char *topic_name = cmb_format(TOPIC_PREFIX "%s", topic),
         *type_name =
             cmb_format("%.*s" TYPE_INFIX "%s_", (int)strcspn(type, "/"), type, strrchr(type, '/') + 1);
    struct ddsi_sertype *raw = raw_type(type_name);
    dds_entity_t made = dds_create_topic_sertype(self->participant, topic_name, &raw, NULL, NULL, NULL);
    free(topic_name);
    free(type_name);
    dds_qos_t *qos = dds_create_qos();
    dds_qset_reliability(qos, wanted.is_reliable ? DDS_RELIABILITY_RELIABLE : DDS_RELIABILITY_BEST_EFFORT,
                         DDS_MSECS(LONGEST_BLOCK_MS));
    dds_qset_durability(qos, wanted.is_latched ? DDS_DURABILITY_TRANSIENT_LOCAL : DDS_DURABILITY_VOLATILE);
    dds_qset_history(qos, DDS_HISTORY_KEEP_LAST, wanted.depth);
    dds_qset_writer_data_lifecycle(qos, false);
    dds_qset_ignorelocal(qos, DDS_IGNORELOCAL_PARTICIPANT);
    if (made < 0)
        ddsi_sertype_free(raw);
    else
        made = make(self->participant, made, qos, NULL);
    dds_delete_qos(qos);
    if (made < 0)
        return cmb_error_at(error, self->name, 0, "%s cannot be opened as %s: %s", topic, type,
                            dds_strretcode(made));
    *made_type = raw;
    return made;
}

dds_entity_t network_subscribe(network *self, const char *topic, const char *type, quality wanted,
                               cmb_error *error)
{
    const struct ddsi_sertype *raw;
    dds_entity_t reader = make_endpoint(self, dds_create_reader, topic, type, wanted, &raw, error);
    if (reader)
        network_wake_on(self, reader);
    return reader;
}

bool network_advertise(network *self, publisher *made, const char *topic, const cmb_type *type,
                       bool is_latched, cmb_error *error)
{
    quality offered = {true, is_latched, is_latched ? 1 : KEPT_FOR_RESENDING};
    *made = (publisher){.type = type, .topic = topic};
    made->writer = make_endpoint(self, dds_create_writer, topic, type->name, offered, &made->raw, error);
    return made->writer;
}

bool is_heard(const publisher *self)
{
    dds_publication_matched_status_t status;
    return dds_get_publication_matched_status(self->writer, &status) == 0 && status.current_count;
}

void publish(publisher *self, const void *message)
{
    static const uint8_t LITTLE_ENDIAN_CDR[CMB_CDR_HEAD] = {0, 1};
    self->bytes.size = 0;
    cmb_bytes_add(&self->bytes, LITTLE_ENDIAN_CDR, CMB_CDR_HEAD);
    cmb_cdr_write(&(cmb_cdr_writer){&self->bytes, .origin = CMB_CDR_HEAD}, self->type, message);
    dds_writecdr(self->writer, &raw_sample_of(self->raw, self->bytes.data, self->bytes.size)->base);
}
