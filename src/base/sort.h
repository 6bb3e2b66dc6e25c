#ifndef BASE_SORT_H
#define BASE_SORT_H

/* In ascending order. It is quick for the few entries of a sparse row. */
void sort_integers(int *items, int count);

#endif
