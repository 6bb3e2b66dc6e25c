/* The passive conductor around the tissue, in which Div(sigma Grad phi_e) = 0. */
#ifndef PHYSICS_ELECTRICS_BATH_H
#define PHYSICS_ELECTRICS_BATH_H

#include "physics/electrics/electrics.h"

/* The tissue and the bath together. */
CellSet bath_and_tissue(const Setup *setup, CellSet tissue);
/* Every cell if the case has no bath. */
CellSet all_but_the_bath(const Setup *setup);
void bath_add_terms(const Setup *setup, const Electrics *electrics);

#endif
