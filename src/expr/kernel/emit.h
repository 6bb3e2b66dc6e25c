/* A program as C. The text holds operations and addresses only: no name or value of the user's. */
#ifndef EXPR_KERNEL_EMIT_H
#define EXPR_KERNEL_EMIT_H

#include "expr/kernel/program.h"

/* The NativeCode that the source defines. */
#define NATIVE_ENTRY "monocor_kernel"

const char *program_source(Scope *scope, const Program *program);

#endif
