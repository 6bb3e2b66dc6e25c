/* Measures of deformation. */
#ifndef PHYSICS_MECHANICS_KINEMATICS_H
#define PHYSICS_MECHANICS_KINEMATICS_H

#include "case/setup.h"

/* Binds F, and defines what follows from it and the fibre frame. */
void kinematics_bind(Names *names, Value deformation_gradient);
/* A child of such names in which F is J^(-1/3) F. */
Names *kinematics_isochoric(Names *names);

#endif
