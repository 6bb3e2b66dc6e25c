/* Quantities with units. The base units are mm, ms, mV, kPa, uA, uL, mN, mS/mm, uF/mm^2, g/cm^3
 * and rad, which are consistent with one another. */
#ifndef BASE_UNITS_H
#define BASE_UNITS_H

#include "base/scope.h"

/* Reads text of the form "NUMBER UNIT", such as "1.7 mS/cm" or "1400 1/cm", in the base units.
 * Returns false if it has another form, as a bare number or a formula has. Rejects a unit that is
 * unknown or has another dimension than `expected`, which is a unit too: "" for a pure number, or
 * NULL for any. */
bool quantity_read(Scope *scope, const char *text, const char *expected, Place place,
                   double *value);

/* The size of a unit such as "cm" in the base units, rejected as above. */
double unit_size(Scope *scope, const char *unit, const char *expected, Place place);
/* Whether the text is a unit, and of another size than the base unit. */
bool unit_needs_converting(Scope *scope, const char *text);

#endif
