#include <camber/memory.h>
#include <camber/pavement.h>

#define CELL 0.1     /* m */
#define CLOSING 0.08 /* m, by which every area grows */
#define TILE 64      /* cells a side: a row is one word */
#define KEPT 64      /* tiles a side */
#define SHIFT 0x1p32 /* cells, that make every place positive */
#define ONE 65536    /* a cell, in fixed point */

typedef struct {
    uint64_t key; /* of its column and row; 0 until it is drawn */
    uint64_t rows[TILE];
} tile;

typedef struct {
    cmb_polygon outline; /* in cells from the origin */
    cmb_bounds bounds;
} area;

struct cmb_pavement {
    cmb_point origin;
    area *areas;
    size_t count;
    double *crossings;
    tile tiles[KEPT][KEPT];
};

static void add_area(cmb_pavement *self, const cmb_point *points, size_t count)
{
    if (count < 3)
        return;
    self->origin = self->count ? self->origin : points[0];
    cmb_polygon outline = {CMB_NEW(cmb_point, count), count};
    for (size_t i = 0; i < count; i++)
        outline.points[i] = cmb_scale(cmb_sub(points[i], self->origin), 1 / CELL);
    CMB_PUSH(self->areas, self->count, (area){outline, cmb_bounds_of(outline.points, count)});
    CMB_RESERVE(self->crossings, count);
}

static void add_lane(cmb_pavement *self, const cmb_lane *lane)
{
    for (size_t i = 1; i < lane->count; i++) {
        cmb_lane_point from = lane->points[i - 1], to = lane->points[i];
        cmb_pose start = {from.x, from.y, atan2(to.y - from.y, to.x - from.x)};
        double width = (from.width + to.width) / 2,
               overlap = width / 8; /* which fills the outside of a bend */
        cmb_point corners[4];
        cmb_box_corners(start, overlap, hypot(to.x - from.x, to.y - from.y) + overlap, width, corners);
        add_area(self, corners, 4);
    }
}

cmb_pavement *cmb_pavement_create(const cmb_map *map)
{
    cmb_pavement *self = CMB_NEW(cmb_pavement, 1);
    for (size_t i = 0; i < map->area_count; i++)
        add_area(self, map->areas[i].points, map->areas[i].count);
    for (size_t i = 0; i < map->lanes.count && !map->area_count; i++)
        add_lane(self, &map->lanes.items[i]);
    return self;
}

void cmb_pavement_free(cmb_pavement *pavement)
{
    if (!pavement)
        return;
    for (size_t i = 0; i < pavement->count; i++)
        free(pavement->areas[i].outline.points);
    free(pavement->areas);
    free(pavement->crossings);
    free(pavement);
}

/* The cells of a row that lie inside an outline, or near it along the row. */
static uint64_t scan(cmb_pavement *self, cmb_polygon outline, double west, double y)
{
    size_t count = 0;
    for (size_t i = 0, before = outline.count - 1; i < outline.count; before = i++) {
        cmb_point a = outline.points[before], b = outline.points[i];
        if ((a.y > y) == (b.y > y))
            continue;
        double x = cmb_mix(a.x, b.x, (y - a.y) / (b.y - a.y)) - west;
        size_t at = count++;
        for (; at > 0 && self->crossings[at - 1] > x; at--)
            self->crossings[at] = self->crossings[at - 1];
        self->crossings[at] = x;
    }
    uint64_t bits = 0;
    for (size_t i = 0; i + 1 < count; i += 2) {
        int first = (int)cmb_clamp(round(self->crossings[i] - CLOSING / CELL), 0, TILE);
        int end = (int)cmb_clamp(round(self->crossings[i + 1] + CLOSING / CELL), 0, TILE);
        if (end > first)
            bits |= UINT64_MAX >> (TILE - (end - first)) << first;
    }
    return bits;
}

__attribute__((noinline)) static void draw(cmb_pavement *self, tile *part, uint64_t key)
{
    *part = (tile){.key = key};
    cmb_point low = {(double)(key >> 32) * TILE - SHIFT, (double)(key & UINT32_MAX) * TILE - SHIFT};
    cmb_bounds bounds = {low, cmb_add(low, cmb_xy(TILE, TILE))};
    for (const area *paved = self->areas; paved < self->areas + self->count; paved++) {
        if (!cmb_bounds_near(bounds, paved->bounds, 2))
            continue;
        for (int y = 0; y < TILE; y++)
            for (int side = -1; side <= 1; side++)
                part->rows[y] |= scan(self, paved->outline, low.x, low.y + y + 0.5 + side * CLOSING / CELL);
    }
}

static cmb_point in_cells(const cmb_pavement *self, cmb_point point)
{
    return cmb_scale(cmb_sub(point, self->origin), 1 / CELL);
}

static bool is_in_range(cmb_point cells)
{
    return fabs(cells.x) < SHIFT / 2 && fabs(cells.y) < SHIFT / 2;
}

/* In fixed point. */
typedef struct {
    int64_t x, y;
} fixed;

static inline fixed fixed_of(cmb_point cells, double shift)
{
    return (fixed){(int64_t)((cells.x + shift) * ONE), (int64_t)((cells.y + shift) * ONE)};
}

static inline bool holds(cmb_pavement *self, fixed place)
{
    uint64_t x = (uint64_t)place.x / ONE, y = (uint64_t)place.y / ONE, key = x / TILE << 32 | y / TILE;
    tile *part = &self->tiles[y / TILE % KEPT][x / TILE % KEPT];
    if (part->key != key)
        draw(self, part, key);
    return part->rows[y % TILE] >> x % TILE & 1;
}

bool cmb_pavement_holds(cmb_pavement *pavement, cmb_point point)
{
    if (!pavement || !pavement->count)
        return true;
    cmb_point cells = in_cells(pavement, point);
    return is_in_range(cells) && holds(pavement, fixed_of(cells, SHIFT));
}

int cmb_pavement_overhang(cmb_pavement *pavement, const cmb_body *body)
{
    enum { PAIRS = 4 }; /* of points, along the body */
    if (!pavement || !pavement->count)
        return 0;
    cmb_point corner = in_cells(pavement, cmb_to_world(body->frame, cmb_scale(body->half, -1)));
    cmb_point forward = cmb_scale(body->frame.forward, 2 / CELL);
    if (!is_in_range(corner))
        return 2 * PAIRS;
    fixed right = fixed_of(corner, SHIFT), step = fixed_of(cmb_scale(forward, body->half.x / (PAIRS - 1)), 0);
    fixed across = fixed_of(cmb_scale(cmb_xy(-forward.y, forward.x), body->half.y), 0);
    int outside = 0;
    for (int i = 0; i < PAIRS; i++, right.x += step.x, right.y += step.y)
        outside +=
            !holds(pavement, right) + !holds(pavement, (fixed){right.x + across.x, right.y + across.y});
    return outside;
}
