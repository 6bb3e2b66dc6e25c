/* What fixes the level of phi_e in each connected piece of the conductor: an electrode with a
 * prescribed potential, which is an electrical ground, or else a constraint on the mean. */
#ifndef PHYSICS_ELECTRICS_GROUNDING_H
#define PHYSICS_ELECTRICS_GROUNDING_H

#include "physics/electrics/current_balance.h"
#include "physics/electrics/electrics.h"

/* The nodes that an electrode holds at one potential, or at prescribed ones. */
typedef struct {
    const ElectrodeCase *electrode;
    IntList nodes;
} Contact;

/* The stimuli and the electrodes fill this in. */
typedef struct {
    Injections injections;
    LIST(Contact) contacts;
} Grounding;

/* Constrains the mean of phi_e in each piece that has no ground, and requires the currents to
 * balance there. Rejects electrodes that touch. */
void grounding_apply(const Setup *setup, Field *phi_e, const Grounding *grounding);

#endif
