/* A parameter that follows a table in time. */
#ifndef CASE_TIME_TABLE_H
#define CASE_TIME_TABLE_H

#include "case/setup.h"

/* Binds the parameter to the straight lines through the rows of its table, as a formula in t. */
void time_table_bind(const Setup *setup, Names *names, const ParameterCase *parameter);

#endif
