/* The second column of a CSV file, and then the one called p. */
#include <math.h>

#include "fuzz.h"
#include "io/table/csv.h"

static void read_table(void *argument)
{
    const FuzzInput *input = argument;
    const char *path = fuzz_file(input->scope, ".csv", input->bytes, input->size);
    const YamlNode *columns[] = {NULL, &(YamlNode){.text = "p"}};
    for (int i = 0; i < COUNT(columns); i++) {
        ReadingList rows = csv_read_column(input->scope, path, (Place){0}, columns[i]).rows;
        fuzz_require(rows.count > 0, "a table has no rows");
        EACH (row, rows)
            fuzz_require(isfinite(row->time) && isfinite(row->value) &&
                             (row == rows.items || row[-1].time <= row->time),
                         "a row is not finite, or out of order");
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    return fuzz_input(read_table, bytes, size);
}
