/* The cells and the faces whose centres satisfy a formula. */
#ifndef CASE_SELECTION_H
#define CASE_SELECTION_H

#include "case/setup.h"

/* Both reject a formula that holds nowhere. */
IntList cells_satisfying(const Setup *setup, const Input *input);
/* Among the faces around these cells. The formula may use their outward normal N. */
FaceList faces_satisfying(const Setup *setup, const Input *input, CellSet cells);

#endif
