/* Turn restrictions: from a way, via a node or via ways, to a way. */
#include "network.h"

/* NULL if there is none. */
static const char *rule_for_cars(const osm_document *document, const osm_element *relation)
{
    static const char *const keys[] = {"restriction:motorcar", "restriction:motor_vehicle",
                                       "restriction:vehicle", "restriction"};
    const char *except = osm_value(document, relation, "except");
    if (!osm_has(document, relation, "type", "restriction|restriction:motorcar") ||
        strstr(except, "motorcar") || strstr(except, "motor_vehicle"))
        return NULL;
    for (size_t i = 0; i < CMB_COUNT(keys); i++)
        if (*osm_value(document, relation, keys[i]))
            return osm_value(document, relation, keys[i]);
    return NULL;
}

static bool has_role(const osm_document *document, const osm_member *member, const char *role)
{
    return strcmp(osm_text(document, member->role), role) == 0;
}

static int has_way(const void *way, const void *other)
{
    int64_t first = *(const int64_t *)way, second = ((const road *)other)->way;
    return (first > second) - (first < second);
}

static void add_restriction(network *self, const osm_element *relation, restriction made)
{
    const osm_member *members = &self->document->members[relation->first_member];
    for (const osm_member *via = members; via < members + relation->member_count; via++) {
        if (has_role(self->document, via, "via")) {
            CMB_PUSH(made.via, made.via_count, via->id);
            made.by_node = via->kind == OSM_NODE;
            road *passed = made.by_node || !self->roads
                               ? NULL
                               : bsearch(&via->id, self->roads, self->road_count, sizeof(road), has_way);
            if (passed)
                passed->is_via = true;
        }
    }
    if (made.via)
        CMB_PUSH(self->restrictions, self->restriction_count, made);
}

static int by_origin(const void *a, const void *b)
{
    int64_t first = ((const restriction *)a)->from, second = ((const restriction *)b)->from;
    return (first > second) - (first < second);
}

/* `no_entry` has several ways from, and `no_exit` several ways to. An extract may have cut any off. */
void read_restrictions(network *self)
{
    const osm_document *document = self->document;
    OSM_EACH (relation, document, OSM_RELATION) {
        const char *rule = rule_for_cars(document, relation);
        bool only = rule && strncmp(rule, "only_", 5) == 0;
        if (!rule || (!only && strncmp(rule, "no_", 3) != 0) || strstr(rule, "_on_red") ||
            !relation->member_count)
            continue;
        const osm_member *members = &document->members[relation->first_member],
                         *end = members + relation->member_count;
        for (const osm_member *from = members; from < end; from++)
            for (const osm_member *to = members; to < end && has_role(document, from, "from"); to++)
                if (has_role(document, to, "to"))
                    add_restriction(
                        self, relation,
                        (restriction){from->id, to->id, .only = only, .is_u_turn = strstr(rule, "u_turn")});
    }
    qsort(CMB_RESERVE(self->restrictions, self->restriction_count), self->restriction_count,
          sizeof(restriction), by_origin);
}

static bool is_via_way(const restriction *rule, int64_t way)
{
    for (size_t i = 0; i < rule->via_count && !rule->by_node; i++)
        if (rule->via[i] == way)
            return true;
    return false;
}

/* Whether the rule forbids going on by `arms`, having come along its way `from` by the arm `came`. */
static bool forbids(const network *self, const restriction *rule, int32_t came, const int32_t *arms,
                    size_t count)
{
    size_t passed = 0;
    while (passed < count && is_via_way(rule, road_of(self, arms[passed])->way))
        passed++;
    bool applies = rule->by_node
                       ? self->document->lists[OSM_NODE].items[node_of(self, arms[0])].id == rule->via[0]
                       : passed > 0 && passed < count;
    if (!applies)
        return false;
    bool is_named = road_of(self, arms[passed])->way == rule->to;
    if (rule->is_u_turn && rule->by_node && rule->from == rule->to) /* not where that way just goes on */
        is_named = arms[0] == came;
    return is_named != rule->only;
}

bool is_allowed(const network *self, const int32_t *arms, size_t count)
{
    for (size_t i = 0; i + 1 < count; i++) {
        restriction key = {.from = road_of(self, arms[i])->way};
        const restriction *first = self->restrictions, *end = first + self->restriction_count;
        const restriction *rule = bsearch(&key, first, self->restriction_count, sizeof key, by_origin);
        while (rule && rule > first && rule[-1].from == key.from)
            rule--;
        for (; rule && rule < end && rule->from == key.from; rule++)
            if (forbids(self, rule, i ? arms[i] ^ 1 : arms[0], arms + i + 1, count - i - 1))
                return false;
    }
    return true;
}
