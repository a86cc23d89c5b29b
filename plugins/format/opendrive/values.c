#include "opendrive.h"

#define MOST_POINTS 5e7
enum { MOST_LANES = 100 }; /* on each side */

/* Elements that are read. */
#define USED                                                                                                 \
    "width|lane|link|predecessor|successor|roadMark|laneSection|left|center|right|lanes|laneOffset|border|"  \
    "geometry|line|arc|spiral|poly3|paramPoly3|planView|road|speed|lateralProfile|superelevation|signals|"   \
    "signal|signalReference|validity|junction|connection|laneLink|priority|header|geoReference|offset"

/* Elements of the format whose content has no bearing on lanes in the plane, or is read with its parent. */
#define UNUSED                                                                                               \
    "userData|type|elevationProfile|height|objects|surface|material|visibility|access|rule|sway|explicit|"   \
    "neighbor|crossfall|shape|crossSectionSurface|railroad|station|controller|junctionGroup|include|"        \
    "dataQuality|dependency|reference|positionRoad|positionInertial|semantics|staticBoard|vmsBoard|"         \
    "vmsGroup|license|defaultRegulations|boundary|elevationGrid|crossPath|roadSection"

double read_number(opendrive *self, const xml_element *element, const char *name, double standard)
{
    char text[400];
    double value = 0;
    if (!xml_attribute(element, name) && !isnan(standard))
        return standard;
    snprintf(text, sizeof text, "%s", xml_word(element, name));
    if (!xml_attribute(element, name))
        opendrive_error(self, element, "<%s> has no '%s'", element->name, name);
    else if (!cmb_parse_number(cmb_trim(text), &value) || fabs(value) > 1e30)
        opendrive_error(self, element, "'%s' of <%s> must be a number, not '%.40s'", name, element->name,
                        text);
    return cmb_failed(self->error) ? 0 : value;
}

int read_lane_id(opendrive *self, const xml_element *element, const char *name)
{
    double id = read_number(self, element, name, NAN);
    if (id != floor(id) || fabs(id) > MOST_LANES)
        opendrive_error(self, element, "a lane's id must be a whole number within ±%d, not %g", MOST_LANES,
                        id);
    return cmb_failed(self->error) ? 0 : (int)id;
}

profile read_profile(opendrive *self, const xml_element *parent, const char *name, const char *start)
{
    profile list = {0};
    XML_EACH (record, parent, name) {
        cubic next = {read_number(self, record, start, 0), read_number(self, record, "a", NAN),
                      read_number(self, record, "b", 0), read_number(self, record, "c", 0),
                      read_number(self, record, "d", 0)};
        size_t at = list.count;
        CMB_RESERVE(list.items, list.count + 1);
        for (list.count++; at > 0 && list.items[at - 1].s > next.s; at--)
            list.items[at] = list.items[at - 1];
        list.items[at] = next;
    }
    return list;
}

double profile_at(const profile *list, double s)
{
    size_t low = 0, high = list->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (list->items[middle].s <= s)
            low = middle + 1;
        else
            high = middle;
    }
    if (low == 0)
        return 0;
    const cubic *piece = &list->items[low - 1];
    double u = s - piece->s;
    return piece->a + u * (piece->b + u * (piece->c + u * piece->d));
}

static int by_id(const void *a, const void *b)
{
    return strcmp(((const named *)a)->id, ((const named *)b)->id);
}

void sort_names(name_index *index)
{
    qsort(CMB_RESERVE(index->items, index->count), index->count, sizeof(named), by_id);
}

const named *find_name(const name_index *index, const char *id)
{
    return bsearch(&(named){.id = id}, index->items, index->count, sizeof(named), by_id);
}

road *referred_road(opendrive *self, const xml_element *element, const char *attribute)
{
    const named *found = find_name(&self->road_names, xml_word(element, attribute));
    if (!found)
        opendrive_error(self, element, "<%s> refers to road '%.40s', which is missing", element->name,
                        xml_word(element, attribute));
    return found ? found->road : NULL;
}

bool afford(opendrive *self, const xml_element *element, double points)
{
    if (points + (double)self->points > MOST_POINTS)
        opendrive_error(self, element, "here the map passes the limit of %.0f million points",
                        MOST_POINTS / 1e6);
    else
        self->points += (size_t)points;
    return !cmb_failed(self->error);
}

void skip_unknown(opendrive *self, const xml_element *element)
{
    for (const xml_element *child = element->first_child; child; child = child->next) {
        if (is_one_of(USED, child->name))
            skip_unknown(self, child);
        else if (!is_one_of(UNUSED, child->name))
            note_skipped(&self->skipped, child->name, child->line);
    }
}
