/* The course in time of a stimulus or an electrode. */
#ifndef PHYSICS_ELECTRICS_WAVEFORM_H
#define PHYSICS_ELECTRICS_WAVEFORM_H

#include "case/setup.h"

/* The strength times the entry's waveform, which is 1 at a leading edge and 0 between pulses. */
Expr waveform_apply(const Setup *setup, const YamlNode *entry, Expr strength);

#endif
