/* Why a rate falls short, found by solving the finest level again with one thing made finer. */
#ifndef STUDY_SWAMPING_H
#define STUDY_SWAMPING_H

#include "study/campaign.h"
#include "study/series.h"

/* Adds remarks to the series. The finest solve is needed only if the solution is not known. */
void explain_shortfalls(Campaign *campaign, Series *series, Simulation *finest);

#endif
