/* TRANSITIONAL */
#ifndef CASE_SUPPORTS_H
#define CASE_SUPPORTS_H

#include "case/boundary/boundary.h"

#endif
