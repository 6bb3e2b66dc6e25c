/* YAML in any encoding, a setting, and the table of keys. A first line with = is the setting. */
#include <string.h>

#include "commands/case_file.h"
#include "fuzz.h"

static void read_case(void *argument)
{
    const FuzzInput *input = argument;
    size_t length = strcspn(input->bytes, "\n");
    size_t start = memchr(input->bytes, '=', length) ? length : 0;
    const char *setting =
        start ? text_format(input->scope, "%.*s", (int)start, input->bytes) : NULL;
    case_load(input->scope,
              fuzz_file(input->scope, ".yaml", input->bytes + start, input->size - start),
              (const char *[]){setting, NULL});
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    return fuzz_input(read_case, bytes, size);
}
