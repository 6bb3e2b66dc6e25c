/* What the sections of a case share while they turn themselves into fields and terms. */
#ifndef CASE_SETUP_H
#define CASE_SETUP_H

#include "expr/formula/formula.h"
#include "fem/form/problem.h"
#include "io/yaml/document.h"

typedef struct Circulation Circulation;

typedef struct {
    Scope *scope;
    const YamlNode *root;
    Problem *problem; /* NULL while the mesh is being made */
    Graph *graph;
    Names *coordinates; /* x, y, z and t */
    Names *physics;     /* those, the fibres, the fields and the kinematics */
    Names *given;       /* the places and the case's parameters: for what the user prescribes */
    Names *coupled;     /* the physics and the case's parameters, which hide names of the physics */
    Circulation *circulation; /* NULL if the case has none */
} Setup;

/* The position's symbols are zero beyond the dimension. */
Setup setup_new(Scope *scope, const YamlNode *root, Graph *graph, const Expr position[3],
                Expr time);
/* A child of the names that knows the case's parameters. */
Names *with_parameters(const Setup *setup, Names *names);

/* The physics, and the outward normal N of the reference shape. */
Names *on_surface(const Setup *setup);

/* Names among which every parameter of the case can be read, whatever it is for. */
Names *parameter_names(const Setup *setup);

/* One of our own formulas. */
Value formula(Names *names, const char *text);
/* A child of the names that knows one more. */
Names *with(Names *names, const char *name, Value value);
/* Definitions such as "J = det(F)", up to a NULL. */
void define_all(Names *names, const char *const *definitions);

/* Makes a field, and reports it with the given order of accuracy. Formulas know it by its name,
 * unless the physics has taken that, as it may a model's state. */
Field *setup_field(const Setup *setup, Field description, int order, Place place);
void setup_output(const Setup *setup, const char *name, Value value, CellSet cells, int order);
void setup_requirement(const Setup *setup, Requirement requirement);
/* Notes something prescribed, so that steps in time do not pass over it. */
Value setup_forcing(const Setup *setup, Value value, Place place);
/* A signal that rises with the load. */
Value setup_load(const Setup *setup, Value value, Place place);

#endif
