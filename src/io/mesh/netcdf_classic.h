/* The netCDF library trusts the counts in a classic file's header, and reads zeros past the end of
 * a truncated one. This looks at the file first. */
#ifndef IO_MESH_NETCDF_CLASSIC_H
#define IO_MESH_NETCDF_CLASSIC_H

#include "base/scope.h"

/* Rejects a CDF-1, CDF-2 or CDF-5 file whose header is broken or promises more than is there. */
void netcdf_classic_check(Scope *scope, const char *path, const unsigned char *bytes, size_t size);

#endif
