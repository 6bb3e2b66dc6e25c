#include "io/mesh/gmsh.h"

static const GmshType TYPES[] = {
    {15, SHAPE_POINT, 1}, {1, SHAPE_LINE, 2},  {8, SHAPE_LINE, 3},    {2, SHAPE_TRI, 3},
    {9, SHAPE_TRI, 6},    {3, SHAPE_QUAD, 4},  {16, SHAPE_QUAD, 8},   {10, SHAPE_QUAD, 9},
    {4, SHAPE_TET, 4},    {11, SHAPE_TET, 10}, {5, SHAPE_HEX, 8},     {17, SHAPE_HEX, 20},
    {12, SHAPE_HEX, 27},  {6, SHAPE_WEDGE, 6}, {18, SHAPE_WEDGE, 15}, {13, SHAPE_WEDGE, 18},
};

const GmshType *gmsh_type_numbered(long number)
{
    for (int i = 0; i < COUNT(TYPES); i++)
        if (TYPES[i].number == number)
            return &TYPES[i];
    return NULL;
}

const char *gmsh_type_description(long number)
{
    bool pyramid = number == 7 || number == 14 || number == 19;
    return pyramid ? "a pyramid" : "of a degree above 2, or unknown";
}

const GmshType *gmsh_type_of(Shape shape, int degree)
{
    const GmshType *type = TYPES;
    while (type->shape != shape || type->node_count != shape_node_count(shape, degree))
        type++;
    return type;
}

int gmsh_node_position(Shape shape, int node)
{
    static const int tet[] = {0, 1, 2, 3, 4, 5, 6, 7, 9, 8};
    static const int hex[] = {0,  1,  2,  3,  4,  5,  6,  7,  8,  11, 13, 9,  10, 12,
                              14, 15, 16, 18, 19, 17, 26, 20, 25, 22, 23, 21, 24};
    static const int wedge[] = {0, 1, 2, 3, 4, 5, 6, 9, 7, 8, 10, 11, 12, 14, 13, 15, 17, 16};
    static const int *const positions[SHAPE_COUNT] = {
        [SHAPE_TET] = tet, [SHAPE_HEX] = hex, [SHAPE_WEDGE] = wedge};
    return positions[shape] ? positions[shape][node] : node;
}
