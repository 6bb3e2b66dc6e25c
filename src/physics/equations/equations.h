/* The user's own equations: capacity rate(u) = Div(flux) + source. */
#ifndef PHYSICS_EQUATIONS_EQUATIONS_H
#define PHYSICS_EQUATIONS_EQUATIONS_H

#include "case/setup.h"

/* It has either a Dirichlet value or a flux. */
typedef struct {
    const Input *at;
    DirichletCase value;
    const Input
        *flux; /* along the outward normal; one that uses the unknown is a Robin condition */
} EquationBoundaryCase;

typedef struct {
    const Input *entry; /* its key is the unknown's name */
    ValueType type;
    const Input *in, *degree, *typical;
    const Input *capacity, *flux, *source;
    const Input *zero_mean; /* NULL unless it is true */
    LIST(EquationBoundaryCase) boundaries;
} EquationCase;

typedef struct EquationsCase {
    LIST(EquationCase) equations;
} EquationsCase;

typedef struct {
    const EquationCase *source;
    Field *field;
    Expr capacity; /* once the terms are added; zero in a steady problem */
} UserEquation;

typedef struct Equations {
    LIST(UserEquation) equations;
} Equations;

extern const Key equations_keys[];

/* Both return NULL if the case has no such section. */
const EquationsCase *equations_read(Scope *scope, const YamlNode *section);
Equations *equations_declare(const Setup *setup, const EquationsCase *source);

/* Comes after the initial values are set, since a source is ramped from its value at the start. */
void equations_add_terms(const Setup *setup, Equations *equations);

#endif
