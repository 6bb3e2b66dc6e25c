/* Where current enters and leaves the tissue and its bath, and what fixes the level of phi_e. */
#ifndef PHYSICS_ELECTRICS_GROUNDING_H
#define PHYSICS_ELECTRICS_GROUNDING_H

#include "physics/electrics/electrics.h"

/* A prescribed current into the body, for each unit of the domain's measure. */
typedef struct {
    Domain domain;
    Expr density;
    Place place;
} Injection;

/* Nodes that an electrode holds at one potential, or at set ones. */
typedef struct {
    IntList nodes;
    bool grounds;
    const YamlNode *capacitor; /* NULL unless it needs a ground to return to */
} Contact;

struct Grounding {
    LIST(Injection) injections;
    LIST(Contact) contacts;
};

/* The length, area or volume, by the rule that the equations use. */
double domain_measure(const Setup *setup, Domain domain);

/* Holds the mean of phi_e in each connected piece that has no ground, and rejects currents that do
 * not balance there. */
void grounding_close(const Setup *setup, const Electrics *electrics);

/* Adds to the circuit. */
void electrodes_add_terms(const Setup *setup, const Electrics *electrics);

#endif
