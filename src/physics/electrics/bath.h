/* The passive conductor around the tissue. */
#ifndef PHYSICS_ELECTRICS_BATH_H
#define PHYSICS_ELECTRICS_BATH_H

#include "physics/electrics/electrics.h"

/* Fills in `bath_parts` and `all_but_the_bath`. Returns the tissue and the bath together. */
CellSet bath_select_cells(const Setup *setup, Electrics *electrics);
void bath_add_terms(const Setup *setup, const Electrics *electrics);

#endif
