/* A fibre, and perhaps a sheet, for each element: openCARP's .lon, and Chaste's .ortho and .axi. */
#ifndef IO_MESH_FIBRE_FILE_H
#define IO_MESH_FIBRE_FILE_H

#include "io/mesh/mesh_input.h"

/* Gives the draft the data "fibre" and "sheet", ahead of any other of those names. The file has a
 * row for each cell, or else for each of the draft's elements. */
void fibre_file_read(Draft *draft, NamedFile file);

#endif
