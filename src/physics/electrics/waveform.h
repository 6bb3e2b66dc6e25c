/* The course in time of a stimulus or an electrode. */
#ifndef PHYSICS_ELECTRICS_WAVEFORM_H
#define PHYSICS_ELECTRICS_WAVEFORM_H

#include "case/setup.h"
#include "physics/electrics/electrics_case.h"

/* The strength times the waveform, which is 1 at a leading edge and 0 between pulses. It fixes no
 * parameter. */
Expr waveform_apply(const Setup *setup, const WaveformCase *waveform, Expr strength, Place place);

#endif
