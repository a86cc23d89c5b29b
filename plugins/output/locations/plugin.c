#include <camber/csv.h>
#include <camber/image.h>
#include <camber/msg/places.h>
#include <camber/plugin.h>
#include <inttypes.h>

enum { POSES, SIGMA, MATCHES, PLACES, CLIQUES, TABLE_COUNT };

static const struct {
    const char *name, *header;
} TABLES[TABLE_COUNT] = {{"poses.csv", "t,x,y,z,qx,qy,qz,qw"},
                         {"sigma.csv", "t,longitudinal,lateral"},
                         {"matches.csv", "query,reference"},
                         {"places.csv", "view,x,y,yaw"},
                         {"cliques.csv", "view,id,map_id"}};

typedef struct {
    const cmb_pose_history *history;
    const cmb_pose_spread *spread;
    const cmb_occupancy_maps *maps;
    const cmb_frame_match *frame;
    const cmb_view_match *view;
    FILE *files[TABLE_COUNT];
} locations;

static bool is_wanted(const locations *self, int table, const cmb_host *host)
{
    const void *ports[TABLE_COUNT] = {&self->history, &self->spread, &self->frame, &self->view, &self->view};
    return host->wired(host, ports[table]);
}

static cmb_status start(void *state, const cmb_host *host)
{
    const locations *self = state;
    for (int table = 0; table < TABLE_COUNT; table++)
        if (is_wanted(self, table, host))
            host->announce(host, TABLES[table].name);
    if (host->wired(host, &self->maps))
        host->announce(host, "maps");
    return CMB_OK;
}

static bool open_tables(locations *self, const cmb_host *host)
{
    for (int table = 0; table < TABLE_COUNT; table++) {
        if (self->files[table] || !is_wanted(self, table, host))
            continue;
        self->files[table] = host->create(host, TABLES[table].name);
        if (!self->files[table])
            return false;
        fprintf(self->files[table], "%s\n", TABLES[table].header);
    }
    return true;
}

static void log_view(FILE *places, FILE *cliques, const cmb_view_match *view)
{
    if (view->recognised) {
        fprintf(places, "%" PRId64 ",", view->view);
        cmb_csv_write_row(places, (double[]){view->pose.x, view->pose.y, view->pose.yaw}, 3);
    }
    for (const cmb_landmark_pair *pair = view->pairs; pair < view->pairs + view->pair_count; pair++)
        fprintf(cliques, "%" PRId64 ",%" PRId64 ",%" PRId64 "\n", view->view, pair->id, pair->map_id);
}

static cmb_status step(void *state, const cmb_host *host)
{
    locations *self = state;
    if (!host->output_folder)
        return CMB_OK;
    if (!open_tables(self, host))
        return CMB_FAILED;
    const cmb_pose_spread *spread = self->spread;
    if (host->fresh(host, spread))
        cmb_csv_write_row(self->files[SIGMA], (double[]){spread->time, spread->longitudinal, spread->lateral},
                          3);
    if (host->fresh(host, self->frame) && self->frame->recognised)
        fprintf(self->files[MATCHES], "%" PRId64 ",%" PRId64 "\n", self->frame->query,
                self->frame->reference);
    if (host->fresh(host, self->view))
        log_view(self->files[PLACES], self->files[CLIQUES], self->view);
    return CMB_OK;
}

static cmb_status write_map(const cmb_occupancy_map *map, size_t number, const cmb_host *host)
{
    char name[64];
    snprintf(name, sizeof name, "maps/%04zu.yaml", number);
    FILE *yaml = host->create(host, name);
    snprintf(name, sizeof name, "maps/%04zu.png", number);
    FILE *png = yaml ? host->create(host, name) : NULL;
    if (!png)
        return CMB_FAILED;
    fprintf(yaml,
            "image: %04zu.png\nresolution: %.9f\norigin: [%.6f, %.6f, %.9f]\n"
            "negate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\nmode: trinary\n",
            number, map->resolution, map->origin.x, map->origin.y, map->origin.yaw);
    const cmb_image *cells = &map->cells;
    if (cells->size != (size_t)cells->width * cells->height ||
        !cmb_png_write(png, cells->pixels, cells->width, cells->height, 1, 8))
        return cmb_fail(host, "%s cannot be encoded", name);
    cmb_status status = host->close(host, yaml);
    return status == CMB_OK ? host->close(host, png) : status;
}

static cmb_status finish(void *state, const cmb_host *host)
{
    locations *self = state;
    if (!host->output_folder)
        return CMB_OK;
    if (!open_tables(self, host))
        return CMB_FAILED;
    for (size_t i = 0; self->history && i < self->history->count; i++) {
        const cmb_pose3 p = self->history->items[i].pose;
        const double row[] = {self->history->items[i].time, p.x, p.y, p.z, p.qx, p.qy, p.qz, p.qw};
        cmb_csv_write_row(self->files[POSES], row, CMB_COUNT(row));
    }
    cmb_status status = CMB_OK;
    for (size_t i = 0; self->maps && i < self->maps->count && status == CMB_OK; i++)
        status = write_map(&self->maps->items[i], i, host);
    return status;
}

CMB_PLUGIN(locations, "output.locations",
           "Writes poses.csv, sigma.csv, maps/, matches.csv, and places.csv with cliques.csv, for the inputs "
           "that it has.",
           CMB_INPUTS(CMB_OPTIONAL(locations, history, cmb_pose_history),
                      CMB_OPTIONAL(locations, spread, cmb_pose_spread),
                      CMB_OPTIONAL(locations, maps, cmb_occupancy_maps),
                      CMB_OPTIONAL(locations, frame, cmb_frame_match),
                      CMB_OPTIONAL(locations, view, cmb_view_match)),
           .start = start, .step = step, .finish = finish);
