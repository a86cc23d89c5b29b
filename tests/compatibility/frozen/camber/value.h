/* A Lua value as a plugin sees it: a read-only tree that remembers where each part was written. */
#ifndef CAMBER_VALUE_H
#define CAMBER_VALUE_H

#include <camber/type.h>

typedef enum { CMB_VALUE_FLAG, CMB_VALUE_NUMBER, CMB_VALUE_TEXT, CMB_VALUE_TABLE } cmb_value_kind;

struct cmb_value {
    cmb_value_kind kind;
    int line;
    const char *file;
    const char *key; /* its name in the table above, or the name of the list that it is in */
    double number;   /* a flag is 0 or 1 */
    const char *text;
    const cmb_value *items; /* a table's list part */
    size_t count;
    const cmb_value *members; /* a table's named part, sorted by key */
    size_t member_count;
};

#endif
