/* Classes of road users, as data sets name them. */
#ifndef SOURCE_COMMON_CATEGORY_H
#define SOURCE_COMMON_CATEGORY_H

#include <camber/msg/objects.h>

/* For a name like "Van", "BOX_TRUCK" or "vehicle.bus.rigid"; -1 if it is not known. */
int32_t category_named(const char *name);

/* Gives the object its class's usual length and width, where those are NaN. */
void fill_usual_size(cmb_object *object);

#endif
