/* Checked reading of a netCDF file, which is what an Exodus II file is. Exodus's own functions
 * fill the caller's arrays without comparing sizes, and print when a file does not open. */
#ifndef IO_MESH_NETCDF_INPUT_H
#define IO_MESH_NETCDF_INPUT_H

#include "base/scope.h"

typedef struct Netcdf Netcdf;

/* One of netCDF's own, from the variant of it that Exodus II is built on. */
void *netcdf_function(Scope *scope, const char *name);

bool netcdf_recognised(const unsigned char *bytes, size_t size);

/* Opens the file, whose content is given too, for the body to read. The body may first be run in
 * another process, so it should only change memory. What it gets lasts until it returns. */
void netcdf_read(Scope *scope, const char *path, const unsigned char *bytes, size_t size,
                 void (*body)(const Netcdf *, void *), void *argument);

/* 0 if there is no such dimension. */
int netcdf_dimension(const Netcdf *file, const char *name);
bool netcdf_has(const Netcdf *file, const char *variable);
/* Empty if the variable has no such attribute. NULL is the file itself. */
const char *netcdf_attribute(const Netcdf *file, const char *variable, const char *name);

/* These reject a variable that is missing, or has another number of values. */
const long long *netcdf_integers(const Netcdf *file, const char *variable, size_t count);
const double *netcdf_reals(const Netcdf *file, const char *variable, size_t count);
/* The values of a variable at its last time, which is its first dimension. None if it is missing.
 */
RealList netcdf_last_record(Scope *scope, const Netcdf *file, const char *variable);
/* The rows of a table of characters. They are empty if the variable is missing. */
TextList netcdf_names(const Netcdf *file, const char *variable, int count);

#endif
