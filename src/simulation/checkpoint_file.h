/* checkpoint.nc: a netCDF file with a variable for each entry, and then the SHA-256 of all that. */
#ifndef SIMULATION_CHECKPOINT_FILE_H
#define SIMULATION_CHECKPOINT_FILE_H

#include "fem/space/checkpoint.h"

#define CHECKPOINT_NAME "checkpoint.nc"

typedef struct {
    Checkpoint *checkpoint;
    const char *fingerprint; /* of the case: see case_fingerprint */
    const char *version;     /* of the program that wrote it */
} SavedRun;

/* The file that was there stays until the new one is whole and on the disk. */
void checkpoint_file_write(Scope *scope, SavedRun saved, const char *path);
/* Rejects a file that is damaged or of a later format; `wanted_at` is where the user named it. */
SavedRun checkpoint_file_read(Scope *scope, const char *path, Place wanted_at);

#endif
