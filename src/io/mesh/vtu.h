/* VTK's XML format for unstructured grids. */
#ifndef IO_MESH_VTU_H
#define IO_MESH_VTU_H

#include "io/xml.h"
#include "mesh/draft.h"

bool vtu_recognised(const unsigned char *bytes, size_t size);
/* From the content of the draft's source. */
void vtu_read(Draft *draft, const unsigned char *bytes, size_t size);

/* vtu_arrays.c: how the numbers are stored. */

typedef struct {
    Scope *scope;
    const Element *root;
    const unsigned char *appended, *end; /* the former is NULL if nothing is */
    bool appended_raw, big_endian, compressed;
    int header_width;
    double values_left; /* of those that a file of this size can hold */
} VtuFile;

VtuFile vtu_open(Scope *scope, const char *path, const unsigned char *bytes, size_t size);
/* An attribute that is a whole number from 0 to `max`. It is required if the fallback is -1. */
long vtu_number(const VtuFile *file, const Element *element, const char *name, long fallback,
                long max);
/* Whether it is a DataArray of numbers, rather than of strings or bits. */
bool vtu_is_numeric(const Element *array);
/* Rejects a DataArray that is damaged, or has another number of values. */
double *vtu_values(VtuFile *file, Scope *scope, const Element *array, size_t count);

#endif
