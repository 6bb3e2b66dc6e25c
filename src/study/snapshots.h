/* Every output at the nodes of the mesh, for fields.e. A node takes the mean of the cells around it
 * that have the field, and 0 if none has. */
#ifndef STUDY_SNAPSHOTS_H
#define STUDY_SNAPSHOTS_H

#include "fem/sampler.h"

typedef struct Snapshots Snapshots;

/* The fibre is written too, unless it is NULL. */
Snapshots *snapshots_create(Scope *scope, const Layout *layout, const Value *fibre,
                            const char *path);
void snapshots_append(Snapshots *snapshots, double time, State state);

#endif
