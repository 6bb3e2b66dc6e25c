#include "expr/program.h"

const char *kernels_compile(Scope *scope, KernelList kernels)
{
    (void)scope, (void)kernels;
    return "this build has no native back end";
}
