/* What a run needs to go on from the end of a step, as named lists of numbers. A field is in the
 * order of the mesh's nodes or cells, so that nothing depends on how the dofs are numbered.
 * The names are those of the file, so a released one can never change. */
#ifndef FEM_SPACE_CHECKPOINT_H
#define FEM_SPACE_CHECKPOINT_H

#include "fem/space/dofmap.h"

typedef struct {
    const char *name;
    RealList values;
} CheckpointEntry;

typedef struct {
    Scope *scope;
    Place place; /* of the file that it came from, if any */
    double time;
    bool is_for_file; /* so that only the first rank keeps the fields */
    LIST(CheckpointEntry) entries;
} Checkpoint;

Checkpoint *checkpoint_new(Scope *scope);
/* Empty if there is no such entry. */
RealList checkpoint_find(const Checkpoint *checkpoint, const char *name);
/* Room for an entry, in place of any that has the name. */
double *checkpoint_reserve(Checkpoint *checkpoint, const char *name, int count);

/* An object that depends on the past lists its numbers in one function, which both saves and
 * restores them, as the archive says. */
typedef struct {
    Scope *scope; /* for temporary memory */
    const DofMap *dofmap;
    Checkpoint *saved;          /* NULL when restoring */
    const Checkpoint *restored; /* NULL when saving */
} Archive;

/* The numbers that were saved under a name, or NULL. It rejects a checkpoint with another count. */
const double *archive_find(const Archive *archive, const char *name, int count);

/* Each returns false, and changes nothing, if it is to restore what was never saved. */
bool archive_numbers(Archive *archive, const char *name, double *values, int count);
/* A list whose length changes; it grows in the given scope. */
bool archive_list(Archive *archive, const char *name, Scope *scope, RealList *list);

/* The rest is in archive_fields.c. */

/* One number for each dof of a field. */
bool archive_field(Archive *archive, const char *name, const Space *space, double *values);
/* A vector like y, as NAME.FIELD for each field. */
bool archive_state(Archive *archive, const char *name, double *y);

/* "NAME.FIELD", with a number if an earlier field has the same name. */
const char *archive_name(const Archive *archive, const char *name, const Space *space);

#endif
