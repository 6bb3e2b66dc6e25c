/* Stands in for libFuzzer under any compiler: gives a target each file on the command line. */
#include "fuzz.h"

int main(int count, char **paths)
{
    enum { MAX_BYTES = 1 << 20 };
    static uint8_t bytes[MAX_BYTES];
    for (int i = 1; i < count; i++) {
        FILE *file = fopen(paths[i], "rb");
        fuzz_require(file, paths[i]);
        size_t size = fread(bytes, 1, sizeof bytes, file);
        fclose(file);
        LLVMFuzzerTestOneInput(bytes, size);
    }
    return count < 2;
}
