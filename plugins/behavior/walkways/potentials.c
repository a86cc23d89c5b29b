/* The paper gives no parameter a value. Its sums over cells are here a distance and a blur, so that they do
 * not depend on the resolution. */
#include "potentials.h"
#include "march.h"

#include <camber/memory.h>

#define EDGE_STRENGTH 0.2 /* m: η of (2) */
#define HIGHEST_EDGE 0.4
#define ROAD_STRENGTH 0.08    /* for each metre of the road's width: β of (3) */
#define ROAD_SPREAD 0.5       /* m: σ of (3) */
#define OBSTACLE_STRENGTH 0.3 /* m: Λ of (4) */
#define OBSTACLE_DECAY 1.0    /* 1/m: α of (4) */
#define OBSTACLE_REACH 4.0    /* m, beyond which (4) is taken as 0 */
#define INTEREST_DEPTH 0.1
#define INTEREST_SPREAD 2.0 /* m */
#define VEHICLE_LEAD 1.5    /* s, to the tip of its triangle */

static float *filled(const raster *cells, const cmb_polygon *polygons, size_t count, bool walls)
{
    float *layer = CMB_NEW(float, cells->count);
    for (size_t i = 0; i < count; i++)
        raster_fill(cells, layer, polygons[i], walls, 1);
    return layer;
}

static bool is_rim(const raster *cells, size_t cell)
{
    size_t column = cell % cells->columns, row = cell / cells->columns;
    return column == 0 || row == 0 || column + 1 == cells->columns || row + 1 == cells->rows;
}

/* Turns a layer of marks into the distances from them. */
static void measure_from(const raster *cells, float *marks)
{
    float *costs = CMB_NEW(float, cells->count);
    for (size_t cell = 0; cell < cells->count; cell++) {
        costs[cell] = is_rim(cells, cell) ? INFINITY : 1;
        marks[cell] = marks[cell] > 0 ? 0 : INFINITY;
    }
    front open = {0};
    march(cells, costs, marks, &open);
    free(open.cells);
    free(costs);
}

/* Marks the road's cells that touch the pavement. Returns the road's mean width. */
static double find_edges(const raster *cells, const float *road, float *edges)
{
    double road_cells = 0, edge_cells = 0;
    for (size_t cell = 0; cell < cells->count; cell++) {
        if (road[cell] == 0 || is_rim(cells, cell))
            continue;
        edges[cell] =
            road[cell - 1] * road[cell + 1] * road[cell - cells->columns] * road[cell + cells->columns] == 0;
        edge_cells += edges[cell];
        road_cells++;
    }
    return 2 * cells->resolution * road_cells / fmax(edge_cells, 1);
}

static double yukawa(double distance)
{
    return distance <= 0 ? 1 : fmin(OBSTACLE_STRENGTH * exp(-OBSTACLE_DECAY * distance) / distance, 1);
}

/* Of the nearest alone, so that no number of them makes a step free. */
static double interest(const cmb_street *street, cmb_point place)
{
    double nearest = INFINITY;
    for (size_t i = 0; i < street->destination_count; i++)
        nearest = fmin(nearest, cmb_distance(street->destinations[i], place));
    return -INTEREST_DEPTH * exp(-cmb_square(nearest / INTEREST_SPREAD) / 2);
}

void potentials_of_street(potentials *self, const cmb_street *street, raster cells)
{
    float *road = filled(&cells, street->roads, street->road_count, false);
    float *crosswalk = filled(&cells, street->crosswalks, street->crosswalk_count, false);
    float *to_obstacle = filled(&cells, street->obstacles, street->obstacle_count, true);
    float *inside = filled(&cells, &street->area, 1, true), *to_edge = CMB_NEW(float, cells.count);
    *self = (potentials){cells, CMB_NEW(float, cells.count), CMB_NEW(float, cells.count)};
    float *whole = CMB_NEW(float, cells.count);
    for (size_t cell = 0; cell < cells.count; cell++) {
        self->roadway[cell] = road[cell] * (1 - crosswalk[cell]);
        whole[cell] = 1;
    }

    double road_height = fmin(ROAD_STRENGTH * find_edges(&cells, road, to_edge), 1);
    measure_from(&cells, to_edge);
    measure_from(&cells, to_obstacle);
    raster_blur(&cells, road, ROAD_SPREAD);
    raster_blur(&cells, whole, ROAD_SPREAD); /* so that the road does not fade where the raster ends */
    for (size_t cell = 0; cell < cells.count; cell++) {
        double of_edge =
            to_edge[cell] > 0 ? fmin(EDGE_STRENGTH / (2 * to_edge[cell]), HIGHEST_EDGE) : HIGHEST_EDGE;
        double of_road = road_height * road[cell] / whole[cell],
               of_crosswalk = -crosswalk[cell] * (of_edge + of_road);
        double sum = of_edge + of_road + yukawa(to_obstacle[cell]) + of_crosswalk +
                     interest(street, raster_centre(&cells, cell));
        self->fixed[cell] =
            inside[cell] > 0 && to_obstacle[cell] > 0 && !is_rim(&cells, cell) ? (float)sum : INFINITY;
    }
    free(road);
    free(crosswalk);
    free(to_obstacle);
    free(inside);
    free(to_edge);
    free(whole);
}

void potentials_free(potentials *self)
{
    free(self->roadway);
    free(self->fixed);
}

void potential_of_vehicle(const raster *cells, const cmb_object *vehicle, float *layer)
{
    double nose = copysign(vehicle->length / 2, vehicle->speed), side = vehicle->width / 2;
    cmb_point corners[] = {{-nose, -side},
                           {nose, -side},
                           {nose + VEHICLE_LEAD * vehicle->speed, 0},
                           {nose, side},
                           {-nose, side}};
    for (size_t i = 0; i < CMB_COUNT(corners); i++)
        corners[i] = cmb_to_world(cmb_frame_of(vehicle->pose), corners[i]);
    cmb_polygon outline = {corners, CMB_COUNT(corners)};
    cmb_bounds bounds = cmb_bounds_of(corners, CMB_COUNT(corners));
    for (size_t cell = 0; cell < cells->count; cell++) {
        cmb_point centre = raster_centre(cells, cell);
        if (cmb_bounds_near(bounds, (cmb_bounds){centre, centre}, OBSTACLE_REACH))
            layer[cell] += (float)yukawa(
                cmb_polygon_contains(outline, centre) ? 0 : cmb_outline_distance(outline, centre));
    }
}
