#include "category.h"

#include <camber/reflect.h>
#include <ctype.h>
#include <math.h>

/* The first class with a word of the name wins, so "vehicle.bus" is a bus. Trams are no sign of road. */
static const struct {
    int32_t category;
    const char *words;
} NAMES[] = {
    {CMB_PEDESTRIAN, "pedestrian|pedestrians|ped|person|people|human|walker|adult|child|skater|jogger"},
    {CMB_MOTORCYCLE, "motorcycle|motorbike|motorcyclist|motor|moped|scooter"},
    {CMB_BICYCLE, "bicycle|bike|biker|biketype|bicyclist|cyclist|cycle|tricycle"},
    {CMB_TRUCK, "truck|lorry|trailer|semitrailer|hgv|heavy|large"},
    {CMB_BUS, "bus|coach|minibus"},
    {CMB_OTHER, "other|unknown|misc|tram|train|rail|cart|animal|stroller|wheelchair"},
    {CMB_CAR, "car|cars|van|minivan|vehicle|veh|auto|automobile|passenger|taxi|suv|sedan|pickup|delivery"}};

static const struct {
    double length, width; /* m */
} USUAL_SIZES[] = {[CMB_CAR] = {4.5, 1.8},        [CMB_TRUCK] = {10, 2.5},    [CMB_BUS] = {12, 2.5},
                   [CMB_MOTORCYCLE] = {2.2, 0.8}, [CMB_BICYCLE] = {1.7, 0.6}, [CMB_PEDESTRIAN] = {0.5, 0.5},
                   [CMB_OTHER] = {1, 1}};

int32_t category_named(const char *name)
{
    size_t best = CMB_COUNT(NAMES);
    while (*name) {
        char word[16] = "";
        for (size_t length = 0; isalpha((unsigned char)*name); name++)
            if (length + 1 < sizeof word)
                word[length++] = (char)tolower((unsigned char)*name);
        name += *name != '\0';
        int exact = cmb_choice_index(CMB_CATEGORIES, word);
        for (size_t i = 0; i < best; i++)
            if (exact >= 0 ? NAMES[i].category == exact : cmb_choice_index(NAMES[i].words, word) >= 0)
                best = i;
    }
    return best < CMB_COUNT(NAMES) ? NAMES[best].category : -1;
}

void fill_usual_size(cmb_object *object)
{
    if (isnan(object->length))
        object->length = USUAL_SIZES[object->category].length;
    if (isnan(object->width))
        object->width = USUAL_SIZES[object->category].width;
}
