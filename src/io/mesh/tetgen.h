/* The formats of TetGen and Triangle, with what Chaste and CardioMechanics add to them. */
#ifndef IO_MESH_TETGEN_H
#define IO_MESH_TETGEN_H

#include "io/mesh/mesh_input.h"

/* From the content of the draft's source, a .node file, and the files beside it: .ele, and any of
 * .face, .edge and .sur. */
void tetgen_read(Draft *draft, const unsigned char *bytes, size_t size);

/* Ends a header, after which Chaste's word BIN announces raw numbers. */
void scan_chaste_header_end(Scanner *in);

#endif
