/* Speed limits: a number, or a zone such as DE:urban, whose limit the country's law gives. */
#include "../common/rules.h"
#include "tags.h"

#define FASTEST 400.0 /* in any unit */
#define WALKING (7 * KMH)
#define COUNTRIES_IN_MILES "GB|UK|US"

/* The first row that fits holds. With no countries it is the most common limit. */
static const struct {
    const char *zones, *countries;
    double limit;
} ZONES[] = {
    {"urban|nsl_restricted", "GB|UK", 30 * MPH},
    {"rural|nsl_single", "GB|UK", 60 * MPH},
    {"motorway|nsl_dual", "GB|UK", 70 * MPH},
    {"urban", "RU|BY|KZ", 60 * KMH},
    {"urban", "BE-BRU", 30 * KMH},
    {"urban", "", 50 * KMH},
    {"rural", "DE|AT", 100 * KMH},
    {"rural", "CH|DK|FI|FR|NL|NO", 80 * KMH},
    {"rural", "SE|BE-VLG|BE-BRU", 70 * KMH},
    {"rural", "", 90 * KMH},
    {"motorway", "DE", 0},
    {"motorway", "PL|BG", 140 * KMH},
    {"motorway", "BE|CH|ES|FI|PT", 120 * KMH},
    {"motorway", "RU|BY|NO|SE", 110 * KMH},
    {"motorway", "", 130 * KMH},
    {"trunk", "AT|CH|RO", 100 * KMH},
    {"living_street", "DE|AT", WALKING},
    {"living_street", "", 20 * KMH},
    {"bicycle_road|cyclestreet", "", 30 * KMH},
};

static double zone_limit(const char *text)
{
    const char *zone = strchr(text, ':');
    if (!zone)
        return strcmp(text, "walk") == 0 ? WALKING : 0;
    char country[16];
    snprintf(country, sizeof country, "%.*s", (int)(zone++ - text), text);
    double stated =
        leading_number(zone + strcspn(zone, "0123456789"), FASTEST); /* DE:30, DE:zone30, DE:zone:30 */
    if (stated > 0)
        return stated * speed_unit(zone, is_one_of(COUNTRIES_IN_MILES, country) ? MPH : KMH);
    for (size_t i = 0; i < CMB_COUNT(ZONES); i++)
        if (is_one_of(ZONES[i].zones, zone) &&
            (!*ZONES[i].countries || is_one_of(ZONES[i].countries, country)))
            return ZONES[i].limit;
    return 0;
}

double speed_limit_of(const osm_document *document, const osm_element *way, int direction)
{
    const char *keys[] = {direction == FORWARD ? "maxspeed:forward" : "maxspeed:backward",
                          "maxspeed",
                          "zone:maxspeed",
                          "maxspeed:type",
                          "source:maxspeed",
                          "zone:traffic"};
    for (size_t i = 0; i < CMB_COUNT(keys); i++) {
        const char *text = osm_value(document, way, keys[i]);
        double stated = leading_number(text, FASTEST),
               limit = stated > 0 ? stated * speed_unit(text, KMH) : zone_limit(text);
        if (limit > 0 || strcmp(text, "none") == 0)
            return limit;
    }
    return 0;
}
