#include <camber/ini.h>
#include <camber/memory.h>
#include <camber/text.h>
#include <camber/vehicle.h>

typedef enum { REQUIRED, OPTIONAL, DYNAMIC } need;

typedef struct {
    const char *name;
    size_t offset;
    double min, max;
    need need;
} key;

#define KEY(member, min, max, need)                                                                          \
    {                                                                                                        \
#member, offsetof(cmb_vehicle, member), min, max, need                                               \
    }

static const key keys[] = {
    KEY(wheelbase, 0.05, 30, REQUIRED),
    KEY(front_overhang, 0, 10, REQUIRED),
    KEY(rear_overhang, 0, 10, REQUIRED),
    KEY(width, 0.05, 10, REQUIRED),
    KEY(max_steer, 0.01, 1.5, REQUIRED),
    KEY(max_steer_rate, 0.01, 100, REQUIRED),
    KEY(steer_lag, 0, 5, OPTIONAL),
    KEY(max_speed, 0.01, 150, REQUIRED),
    KEY(max_reverse_speed, 0, 150, REQUIRED),
    KEY(max_acceleration, 0.01, 50, REQUIRED),
    KEY(max_deceleration, 0.01, 50, REQUIRED),
    KEY(max_lateral_acceleration, 0.01, 50, REQUIRED),
    KEY(mass, 0.1, 1e6, DYNAMIC),
    KEY(yaw_inertia, 1e-4, 1e8, DYNAMIC),
    KEY(rear_to_centre_of_mass, 0.01, 30, DYNAMIC),
    KEY(front_stiffness, 0.5, 100, DYNAMIC),
    KEY(rear_stiffness, 0.5, 100, DYNAMIC),
};

typedef struct {
    cmb_vehicle *vehicle;
    size_t lines[CMB_COUNT(keys)]; /* 0 until the key is seen */
    size_t last_line;
} reading;

static size_t key_named(const char *name)
{
    size_t nearest = 0;
    for (size_t i = 1; i < CMB_COUNT(keys); i++)
        if (cmb_name_distance(keys[i].name, name) < cmb_name_distance(keys[nearest].name, name))
            nearest = i;
    return nearest;
}

static bool take(void *context, const cmb_ini_entry *entry, cmb_error *error)
{
    reading *self = context;
    self->last_line = entry->line;
    if (cmb_name_distance(entry->key, "name") == 0) {
        free((char *)self->vehicle->name);
        self->vehicle->name = cmb_copy_text(entry->value);
        return true;
    }
    size_t index = key_named(entry->key);
    const key *known = &keys[index];
    double value;
    if (cmb_name_distance(known->name, entry->key) != 0)
        return cmb_error_at(error, entry->file, entry->line, "unknown key '%s'; the nearest is '%s'",
                            entry->key, known->name);
    if (self->lines[index])
        return cmb_error_at(error, entry->file, entry->line, "'%s' was already given on line %zu", entry->key,
                            self->lines[index]);
    if (!cmb_parse_number(entry->value, &value))
        return cmb_error_at(error, entry->file, entry->line, "'%s' must be a number, not '%s'", entry->key,
                            entry->value);
    if (value < known->min || value > known->max)
        return cmb_error_at(error, entry->file, entry->line,
                            "'%s' is %g, outside %g to %g (SI units, radians)", entry->key, value, known->min,
                            known->max);
    self->lines[index] = entry->line;
    *(double *)((char *)self->vehicle + known->offset) = value;
    return true;
}

bool cmb_vehicle_read(const char *path, cmb_vehicle *vehicle, cmb_error *error)
{
    reading self = {.vehicle = vehicle, .last_line = 1};
    *vehicle = (cmb_vehicle){0};
    if (!cmb_ini_read(path, take, &self, error))
        return false;
    bool dynamic = false;
    for (size_t i = 0; i < CMB_COUNT(keys); i++)
        dynamic |= keys[i].need == DYNAMIC && self.lines[i];
    for (size_t i = 0; i < CMB_COUNT(keys); i++)
        if (!self.lines[i] && (keys[i].need == REQUIRED || (keys[i].need == DYNAMIC && dynamic)))
            return cmb_error_at(error, path, self.last_line, "the file ends without '%s'%s", keys[i].name,
                                keys[i].need == DYNAMIC ? ", which a dynamic vehicle needs" : "");
    if (vehicle->rear_to_centre_of_mass >= vehicle->wheelbase)
        return cmb_error_at(error, path, self.lines[key_named("rear_to_centre_of_mass")],
                            "the centre of mass must lie between the axles, which are %g m apart",
                            vehicle->wheelbase);
    return true;
}
