/* People on foot: their boxes in a picture, the street that they walk in, and what is guessed of them. */
#ifndef CAMBER_MSG_PEOPLE_H
#define CAMBER_MSG_PEOPLE_H

#include <camber/msg/grid.h>
#include <camber/msg/objects.h>

typedef struct {
    int64_t id;
    double left, top, width, height, score;
} cmb_image_box;

CMB_TYPE(cmb_image_box, "camber.image_box/1", "An upright box in a picture.",
         CMB_FIELD(cmb_image_box, id, "", "the same from frame to frame; -1 before any tracker"),
         CMB_FIELD(cmb_image_box, left, "px", ""), CMB_FIELD(cmb_image_box, top, "px", ""),
         CMB_FIELD(cmb_image_box, width, "px", ""), CMB_FIELD(cmb_image_box, height, "px", ""),
         CMB_FIELD(cmb_image_box, score, "", "the higher, the surer"));

typedef struct {
    double time;
    int64_t frame;
    uint32_t width, height;
    cmb_image_box *items;
    size_t count;
} cmb_image_boxes;

CMB_TYPE(cmb_image_boxes, "camber.image_boxes/1", "The boxes of one picture.",
         CMB_FIELD(cmb_image_boxes, time, "s", "when it was taken"),
         CMB_FIELD(cmb_image_boxes, frame, "", "its number in the sequence"),
         CMB_FIELD(cmb_image_boxes, width, "px", "of the picture; 0 if unknown"),
         CMB_FIELD(cmb_image_boxes, height, "px", "likewise"),
         CMB_ARRAY_OF(cmb_image_boxes, items, count, cmb_image_box, ""));

typedef struct {
    cmb_polygon area;
    cmb_polygon *roads, *crosswalks, *obstacles;
    size_t road_count, crosswalk_count, obstacle_count;
    cmb_point *destinations;
    size_t destination_count;
} cmb_street;

CMB_TYPE(cmb_street, "camber.street/1", "A street as a pedestrian sees it. What is not road is pavement.",
         CMB_NESTED(cmb_street, area, cmb_polygon, "the part that is of interest"),
         CMB_ARRAY_OF(cmb_street, roads, road_count, cmb_polygon, ""),
         CMB_ARRAY_OF(cmb_street, crosswalks, crosswalk_count, cmb_polygon, ""),
         CMB_ARRAY_OF(cmb_street, obstacles, obstacle_count, cmb_polygon, ""),
         CMB_ARRAY_OF(cmb_street, destinations, destination_count, cmb_point,
                      "points of interest, and the ways out of the area"));

enum { CMB_WALKED, CMB_CROSSED_ILLEGALLY, CMB_WALKWAY_LAYERS };

typedef struct {
    cmb_grid grid;
} cmb_walkways;

CMB_TYPE(cmb_walkways, "camber.walkways/1", "Where people are expected to walk.",
         CMB_NESTED(cmb_walkways, grid, cmb_grid,
                    "two layers, each from 0 to 1 at its likeliest place: all walking, and that on the road "
                    "outside the crosswalks"));

typedef struct {
    int64_t id;
    cmb_point place;
    double probability;
} cmb_destination;

CMB_TYPE(cmb_destination, "camber.destination/1", "Where someone may be bound.",
         CMB_FIELD(cmb_destination, id, "", "the object's"),
         CMB_NESTED(cmb_destination, place, cmb_point, ""),
         CMB_FIELD(cmb_destination, probability, "", "among the destinations of this object"));

typedef struct {
    double time;
    cmb_destination *items;
    size_t count;
} cmb_destinations;

CMB_TYPE(cmb_destinations, "camber.destinations/1", "The likely destinations of the people in one frame.",
         CMB_FIELD(cmb_destinations, time, "s", "when they were seen"),
         CMB_ARRAY_OF(cmb_destinations, items, count, cmb_destination, ""));

enum { CMB_AGGRESSIVE, CMB_ASSERTIVE, CMB_SHY, CMB_ACTIVE, CMB_TENSE, CMB_IMPULSIVE, CMB_TRAITS };
#define CMB_TRAIT_NAMES "aggressive|assertive|shy|active|tense|impulsive"

typedef struct {
    int64_t id;
    int32_t trait;
    double weights[CMB_TRAITS];
    double personal_distance, social_distance;
} cmb_personality;

CMB_TYPE(cmb_personality, "camber.personality/1", "A model's guess at a person's manner, from how they walk.",
         CMB_FIELD(cmb_personality, id, "", "the object's"),
         CMB_ENUM(cmb_personality, trait, CMB_TRAIT_NAMES, "the strongest"),
         CMB_FIXED(cmb_personality, weights, "", "of the traits, in that order; they sum to 1"),
         CMB_FIELD(cmb_personality, personal_distance, "m", "from their centre, which a robot keeps out of"),
         CMB_FIELD(cmb_personality, social_distance, "m", "likewise, where it can"));

typedef struct {
    double time;
    cmb_personality *items;
    size_t count;
} cmb_personalities;

CMB_TYPE(cmb_personalities, "camber.personalities/1", "The manner of the people in one frame.",
         CMB_FIELD(cmb_personalities, time, "s", "when they were seen"),
         CMB_ARRAY_OF(cmb_personalities, items, count, cmb_personality, ""));

#endif
