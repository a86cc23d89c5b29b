/* Whether a body is on a map's road. The road is drawn into tiles as they are asked for, and a bounded number
 * of them is kept. */
#ifndef CAMBER_PAVEMENT_H
#define CAMBER_PAVEMENT_H

#include <camber/msg/lanes.h>
#include <camber/prediction.h>

CMB_BEGIN_DECLS

typedef struct cmb_pavement cmb_pavement;

/* Copies the map's areas, or where it has none, its lanes at their widths. Gaps of a few centimetres close.
 */
cmb_pavement *cmb_pavement_create(const cmb_map *map);
void cmb_pavement_free(cmb_pavement *pavement);

/* With no pavement, or one of an empty map, everything is road. */
bool cmb_pavement_holds(cmb_pavement *pavement, cmb_point point);

/* How many of eight points on the body's outline are off the road. */
int cmb_pavement_overhang(cmb_pavement *pavement, const cmb_body *body);

CMB_END_DECLS

#endif
