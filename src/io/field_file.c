#include "io/field_file.h"

#include <exodusII.h>

#include "io/exodus.h"

struct FieldFile {
    ExodusOutput *output;
    int node_count, field_count, time_count;
};

FieldFile *field_file_create(Scope *scope, const char *path, const Mesh *mesh, TextList names)
{
    ExodusOutput *output = exodus_create(scope, path, mesh);
    exodus_check(output, ex_put_info(output->id, 1, (char *[]){"monocor fields format 1"}));
    if (names.count) {
        char **copies = NEW(scope, char *, names.count);
        for (int i = 0; i < names.count; i++)
            copies[i] = exodus_name(output, names.items[i]);
        exodus_check(output, ex_put_variable_param(output->id, EX_NODAL, names.count));
        exodus_check(output, ex_put_variable_names(output->id, EX_NODAL, names.count, copies));
    }
    exodus_check(output, ex_update(output->id));
    pending_file_commit(output->file);

    FieldFile *file = NEW(scope, FieldFile, 1);
    *file = (FieldFile){output, mesh->nodes.count, names.count, 0};
    return file;
}

void field_file_append(FieldFile *file, double time, const double *values)
{
    const ExodusOutput *output = file->output;
    int step = ++file->time_count;
    exodus_check(output, ex_put_time(output->id, step, &time));
    for (int field = 0; field < file->field_count; field++)
        exodus_check(output, ex_put_var(output->id, step, EX_NODAL, field + 1, 1, file->node_count,
                                        values + (size_t)field * (size_t)file->node_count));
    exodus_check(output, ex_update(output->id));
}
