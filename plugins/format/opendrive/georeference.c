/* The header's PROJ string and offset, as the plane that fits them in the middle of the map. */
#include "opendrive.h"
#include <camber/geodesy.h>

#define BASELINE 100.0 /* m, over which the plane's turn and scale are taken */
#define THIRD_FLATTENING (1 / (2 * 298.257223563 - 1))

/* Projections that are a tangent plane near their origin. */
#define AZIMUTHAL "sterea|stere|aeqd|ortho|laea|gnom"

typedef struct {
    bool is_transverse;
    cmb_fix origin;
    cmb_point false_origin;
    double scale;
} grid;

static double parameter(const char *definition, const char *key, double standard)
{
    const char *at = strstr(definition, key);
    char text[40];
    double value;
    if (!at)
        return standard;
    at += strlen(key);
    snprintf(text, sizeof text, "%.*s", (int)strspn(at, "0123456789+-.eE"), at);
    return cmb_parse_number(text, &value) ? value : standard;
}

static bool read_grid(const char *definition, grid *found)
{
    char name[16] = "";
    if (strstr(definition, "+proj="))
        sscanf(strstr(definition, "+proj="), "+proj=%15s", name);
    double code = parameter(definition, "epsg:", parameter(definition, "EPSG:", 0)),
           series = floor(code / 100);
    bool coded_utm = !*name && (series == 326 || series == 327 || series == 258);
    if (coded_utm || strcmp(name, "utm") == 0) {
        double zone = coded_utm ? code - 100 * series : parameter(definition, "+zone=", 0);
        bool south = coded_utm ? series == 327 : strstr(definition, "+south") != NULL;
        *found = (grid){true, {0, (6 * zone - 183) * CMB_DEGREE, 0, 0}, {5e5, south ? 1e7 : 0}, 0.9996};
        return zone >= 1 && zone <= 60;
    }
    *found = (grid){is_one_of("tmerc|etmerc", name),
                    {parameter(definition, "+lat_0=", 0) * CMB_DEGREE,
                     parameter(definition, "+lon_0=", 0) * CMB_DEGREE, 0, 0},
                    {parameter(definition, "+x_0=", 0), parameter(definition, "+y_0=", 0)},
                    parameter(definition, "+k_0=", parameter(definition, "+k=", 1))};
    bool known =
        found->is_transverse || is_one_of(AZIMUTHAL, name) || (!*name && strstr(definition, "+lat_0="));
    return known && fabs(found->origin.latitude) <= CMB_PI / 2 && found->scale > 0.5 && found->scale < 2;
}

/* Krüger's series in the third flattening n, to the third order (Karney 2011): good to a millimetre. */
static cmb_fix from_transverse_mercator(const grid *map, cmb_point point)
{
    const double n = THIRD_FLATTENING, n2 = n * n, n3 = n2 * n;
    const double radius = CMB_EARTH_RADIUS / (1 + n) * (1 + n2 / 4 + n2 * n2 / 64);
    const double to_rectifying[] = {-3 * n / 2 + 9 * n3 / 16, 15 * n2 / 16, -35 * n3 / 48};
    const double to_sphere[] = {n / 2 - 2 * n2 / 3 + 37 * n3 / 96, n2 / 48 + n3 / 15, 17 * n3 / 480};
    const double to_geodetic[] = {2 * n - 2 * n2 / 3 - 2 * n3, 7 * n2 / 3 - 8 * n3 / 5, 56 * n3 / 15};
    double xi = point.y / radius + map->origin.latitude, eta = point.x / radius;
    for (int j = 1; j <= 3; j++)
        xi += to_rectifying[j - 1] * sin(2 * j * map->origin.latitude);
    double north = xi, east = eta;
    for (int j = 1; j <= 3; j++) {
        north -= to_sphere[j - 1] * sin(2 * j * xi) * cosh(2 * j * eta);
        east -= to_sphere[j - 1] * cos(2 * j * xi) * sinh(2 * j * eta);
    }
    double conformal = asin(sin(north) / cosh(east));
    cmb_fix fix = {conformal, cmb_wrap(map->origin.longitude + atan2(sinh(east), cos(north))), 0, 0};
    for (int j = 1; j <= 3; j++)
        fix.latitude += to_geodetic[j - 1] * sin(2 * j * conformal);
    return fix;
}

static cmb_fix fix_of(const grid *map, cmb_frame offset, cmb_point place)
{
    cmb_point point = cmb_scale(cmb_sub(cmb_to_world(offset, place), map->false_origin), 1 / map->scale);
    cmb_projection plane = cmb_projection_at(map->origin);
    return map->is_transverse ? from_transverse_mercator(map, point) : cmb_unproject(&plane, point);
}

void read_georeference(opendrive *self, const xml_element *header)
{
    const xml_element *reference = xml_child(header, "geoReference"), *shift = xml_child(header, "offset");
    if (!reference || !*reference->text || !self->road_count)
        return;
    cmb_frame offset =
        cmb_frame_of((cmb_pose){read_number(self, shift, "x", 0), read_number(self, shift, "y", 0),
                                read_number(self, shift, "hdg", 0)});
    cmb_bounds bounds = cmb_bounds_of(NULL, 0);
    for (size_t i = 0; i < self->road_count; i++)
        bounds = cmb_bounds_with(bounds, cmb_place(self->roads[i].plan->start));
    cmb_point middle = cmb_between(bounds.low, bounds.high, 0.5),
              other = cmb_add(middle, cmb_xy(BASELINE, 0));
    grid map;
    if (read_grid(reference->text, &map))
        self->scene->projection =
            projection_through(fix_of(&map, offset, middle), middle, fix_of(&map, offset, other), other);
    if (self->scene->projection.earth == CMB_NO_EARTH)
        cmb_inform(self->host,
                   "%s:%zu: the map has no place on the earth, as its geo-reference is not a transverse "
                   "Mercator, UTM or "
                   "azimuthal projection that holds it",
                   self->path, reference->line);
}
