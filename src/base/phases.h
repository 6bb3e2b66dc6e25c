/* The phases among which the wall-clock time of a run is divided. */
#ifndef BASE_PHASES_H
#define BASE_PHASES_H

typedef enum {
    PHASE_SETUP,
    PHASE_COMPILE,
    PHASE_RESIDUAL,
    PHASE_STATES,
    PHASE_LINEARISE,
    PHASE_PRODUCT,
    PHASE_ELIMINATE,
    PHASE_ASSEMBLE,
    PHASE_FACTORISE,
    PHASE_PRECONDITION,
    PHASE_OUTPUT,
    PHASE_COUNT
} Phase;

#endif
