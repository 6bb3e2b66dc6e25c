#include <math.h>

#include "base/units.h"
#include "fuzz.h"

static void read_quantity(void *argument)
{
    const FuzzInput *input = argument;
    double value;
    if (quantity_read(input->scope, input->bytes, NULL, (Place){0}, &value))
        fuzz_require(isfinite(value), "a quantity is not finite");
    else
        fuzz_require(isnormal(unit_size(input->scope, input->bytes, NULL, (Place){0})),
                     "a unit has no usable size");
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    return fuzz_input(read_quantity, bytes, size);
}
