/* Reading a Lua table strictly. The first error stands and later calls return their defaults, so a reader
 * takes all its keys and checks the error once. */
#ifndef CAMBER_TABLE_H
#define CAMBER_TABLE_H

#include <camber/error.h>
#include <camber/msg/geometry.h>
#include <camber/value.h>

CMB_BEGIN_DECLS

/* An error at the place where the value was written; false. */
#define cmb_value_error(error, value, ...)                                                                   \
    cmb_error_at(error, (value)->file, (size_t)(value)->line, __VA_ARGS__)

/* A member, or NULL. */
const cmb_value *cmb_table_get(const cmb_value *table, const char *key);

/* Whether the value is a table with no keys but "a|b|c". Names the nearest key otherwise. */
bool cmb_table_expect(const cmb_value *table, const char *keys, cmb_error *error);

/* A default of NAN or NULL makes the key required. */
double cmb_table_number(const cmb_value *table, const char *key, double standard, double min, double max,
                        cmb_error *error);
int cmb_table_integer(const cmb_value *table, const char *key, double standard, int min, int max,
                      cmb_error *error);
bool cmb_table_flag(const cmb_value *table, const char *key, bool standard, cmb_error *error);
const char *cmb_table_text(const cmb_value *table, const char *key, const char *standard, cmb_error *error);
int cmb_table_choice(const cmb_value *table, const char *key, const char *standard, const char *choices,
                     cmb_error *error);

/* A member that is a table with at least `fewest` items. Never NULL: an absent one is empty. */
const cmb_value *cmb_table_list(const cmb_value *table, const char *key, size_t fewest, cmb_error *error);

double cmb_value_number(const cmb_value *value, double min, double max, cmb_error *error);
const char *cmb_value_text(const cmb_value *value, cmb_error *error);

/* { 1, 2 } or { x = 1, y = 2 }; a pose may add a yaw. */
cmb_point cmb_value_point(const cmb_value *value, cmb_error *error);
cmb_pose cmb_value_pose(const cmb_value *value, cmb_error *error);

CMB_END_DECLS

#endif
