/* The independent components of scalars, vectors and symmetric tensors. A Value stores a tensor
 * as 3 x 3 entries by rows, of which a field has only xx, yy, zz, xy, yz and xz, in that order. */
#ifndef FEM_FORM_TENSOR_COMPONENTS_H
#define FEM_FORM_TENSOR_COMPONENTS_H

#include "expr/value.h"

enum { MAX_COMPONENTS = 6 };

int component_count(ValueType type, int dimension);
/* The index in Value.at of a component. */
int component_index(ValueType type, int dimension, int component);
/* What the entry with that index adds to a name, such as "_xy". */
const char *component_suffix(ValueType type, int index);

/* The same count and index for a stress, which has all three normal entries in any dimension. */
int tensor_entry_count(int dimension);
int tensor_entry(int number);

#endif
