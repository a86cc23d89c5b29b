#include "document.h"

#define ORDER(a, b) (((a) > (b)) - ((a) < (b)))

static uint32_t keep_text(osm_document *self, const char *text)
{
    if (!self->texts.size)
        cmb_bytes_add(&self->texts, "", 1);
    size_t place = *text ? self->texts.size : 0;
    if (*text)
        cmb_bytes_add(&self->texts, text, strlen(text) + 1);
    return (uint32_t)place;
}

static osm_element *last_of(osm_document *self, osm_kind kind)
{
    return &self->lists[kind].items[self->lists[kind].count - 1];
}

osm_element *osm_add(osm_document *self, osm_kind kind, int64_t id)
{
    osm_list *list = &self->lists[kind];
    osm_element element = {id, .order = (uint32_t)list->count, .first_tag = (uint32_t)self->tag_count,
                           .first_member = (uint32_t)self->member_count};
    CMB_PUSH(list->items, list->count, element);
    return last_of(self, kind);
}

void osm_add_tag(osm_document *self, osm_kind owner, const char *key, const char *value)
{
    osm_tag tag = {keep_text(self, key), 0};
    tag.value = keep_text(self, value);
    CMB_PUSH(self->tags, self->tag_count, tag);
    last_of(self, owner)->tag_count++;
}

void osm_add_member(osm_document *self, osm_kind owner, osm_member member, const char *role)
{
    osm_element *element = last_of(self, owner);
    if (owner == OSM_WAY && element->member_count && self->members[self->member_count - 1].id == member.id)
        return;
    member.role = keep_text(self, role);
    CMB_PUSH(self->members, self->member_count, member);
    element->member_count++;
}

static int by_id_then_order(const void *first, const void *second)
{
    const osm_element *a = first, *b = second;
    return a->id != b->id ? ORDER(a->id, b->id) : ORDER(a->order, b->order);
}

void osm_settle(osm_document *self)
{
    for (osm_list *list = self->lists; list < self->lists + OSM_KINDS; list++) {
        size_t count = list->count;
        qsort(CMB_RESERVE(list->items, count), count, sizeof(osm_element), by_id_then_order);
        list->count = 0;
        for (size_t i = 0; i < count; i++)
            if (!list->items[i].deleted && (i + 1 == count || list->items[i + 1].id != list->items[i].id))
                list->items[list->count++] = list->items[i];
    }
}

static int has_id(const void *id, const void *element)
{
    return ORDER(*(const int64_t *)id, ((const osm_element *)element)->id);
}

const osm_element *osm_find(const osm_document *self, osm_kind kind, int64_t id)
{
    return bsearch(&id, self->lists[kind].items, self->lists[kind].count, sizeof(osm_element), has_id);
}

const char *osm_value(const osm_document *self, const osm_element *element, const char *key)
{
    for (uint32_t i = element->first_tag; i < element->first_tag + element->tag_count; i++)
        if (strcmp(osm_text(self, self->tags[i].key), key) == 0)
            return osm_text(self, self->tags[i].value);
    return "";
}

const osm_member *osm_member_in(const osm_document *self, const osm_element *relation, const char *role)
{
    for (uint32_t i = relation->first_member; i < relation->first_member + relation->member_count; i++)
        if (strcmp(osm_text(self, self->members[i].role), role) == 0)
            return &self->members[i];
    return NULL;
}

void osm_free(osm_document *self)
{
    for (int kind = 0; kind < OSM_KINDS; kind++)
        free(self->lists[kind].items);
    free(self->tags);
    free(self->members);
    free(self->texts.data);
}
