/* What we understood of a case, a mesh or a model, told as text. */
#ifndef COMMANDS_DESCRIBE_H
#define COMMANDS_DESCRIBE_H

#include "io/mesh/mesh_file.h"
#include "simulation/simulation.h"

void describe_simulation(const Simulation *simulation);
/* The same lines, as many as fit into a report. They are not told. */
TextList describe_simulation_as_lines(Scope *scope, const Simulation *simulation);
void describe_mesh(Scope *scope, MeshFile file);
void describe_mesh_as_json(Scope *scope, MeshFile file);
/* One built-in model in full, or with NULL a line on each. */
void describe_models(Scope *scope, const char *name);

#endif
