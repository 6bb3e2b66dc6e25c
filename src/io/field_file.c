#include "io/field_file.h"

#include <errno.h>
#include <exodusII.h>
#include <fcntl.h>
#include <unistd.h>

#include "io/exodus.h"

struct FieldFile {
    ExodusOutput *output;
    int node_count, field_count, time_count;
    off_t mesh_size; /* of the file before any time was added */
};

/* Only closing gives a netCDF file the whole length that its header promises. */
static void close_and_reopen(ExodusOutput *output)
{
    exodus_close(output);
    int word_in_memory = sizeof(double), word_in_file = sizeof(double);
    float version;
    output->id =
        ex_open(output->file->temporary, EX_WRITE, &word_in_memory, &word_in_file, &version);
    if (output->id < 0)
        pending_file_fail(output->file, errno);
}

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
    close_and_reopen(output);
    pending_file_commit(output->file);

    FieldFile *file = NEW(scope, FieldFile, 1);
    *file = (FieldFile){output, mesh->nodes.count, names.count,
                        .mesh_size = lseek(output->file->descriptor, 0, SEEK_END)};
    return file;
}

/* So that a full disk leaves no time half written. */
static void reserve_next_time(const FieldFile *file)
{
    const PendingFile *pending = file->output->file;
    off_t size = (off_t)sizeof(double) * (1 + (off_t)file->field_count * file->node_count);
    int error =
        posix_fallocate(pending->descriptor, file->mesh_size + file->time_count * size, size);
    if (error)
        pending_file_fail(pending, error);
}

void field_file_append(FieldFile *file, double time, const double *values)
{
    const ExodusOutput *output = file->output;
    reserve_next_time(file);
    int step = ++file->time_count;
    exodus_check(output, ex_put_time(output->id, step, &time));
    for (int field = 0; field < file->field_count; field++)
        exodus_check(output, ex_put_var(output->id, step, EX_NODAL, field + 1, 1, file->node_count,
                                        values + (size_t)field * (size_t)file->node_count));
    exodus_check(output, ex_update(output->id));
}
