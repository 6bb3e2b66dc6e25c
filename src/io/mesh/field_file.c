#include "io/mesh/field_file.h"

#include <arpa/inet.h>
#include <errno.h>
#include <exodusII.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/comm.h"
#include "base/text.h"
#include "io/mapping.h"
#include "io/mesh/exodus.h"
#include "io/output.h"

struct FieldFile {
    Scope *scope;
    ExodusOutput *output; /* NULL except on the root rank */
    int node_count;
    IntList sources; /* each variable's position among the names that were given, or -1 */
    RealList times;
    off_t mesh_size; /* of the file before any time was added */
};

static void open_to_append(ExodusOutput *output)
{
    int word_in_memory = sizeof(double), word_in_file = sizeof(double);
    float version;
    ex_opts(EX_DEFAULT); /* neither print nor exit */
    output->id =
        ex_open(output->file->temporary, EX_WRITE, &word_in_memory, &word_in_file, &version);
    if (output->id < 0)
        pending_file_fail(output->file, errno);
}

typedef struct {
    TextList names;
    IntList sources;
} Variables;

static void add_variable(Scope *scope, Variables *variables, const char *name, int source)
{
    PUSH(scope, variables->names, name);
    PUSH(scope, variables->sources, source);
}

static bool has_namesake(TextList names, const char *name)
{
    EACH (other, names)
        if (text_alike(*other, name) && !text_equal(*other, name))
            return true;
    return false;
}

/* Some fields are written twice, for the sake of ParaView. It joins a symmetric tensor only if the
 * last component is called _zx, and it ignores letter case, so it cannot tell J from a gate j. */
static Variables variables_of(Scope *scope, TextList names)
{
    Variables variables = {0};
    for (int i = 0; i < names.count; i++) {
        int stem = (int)strlen(names.items[i]) - 3;
        if (stem > 0 && text_equal(names.items[i] + stem, "_xz"))
            add_variable(scope, &variables, text_format(scope, "%.*s_zx", stem, names.items[i]), i);
        add_variable(scope, &variables, names.items[i], i);
    }
    for (int i = 0; i < names.count; i++) {
        const char *name = names.items[i];
        bool has_capital = name[strcspn(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")];
        if (has_namesake(names, name))
            add_variable(scope, &variables,
                         text_format(scope, "%s (%s case)", name, has_capital ? "upper" : "lower"),
                         i);
    }
    return variables;
}

FieldFile *field_file_create(Scope *scope, const char *path, const Mesh *mesh, TextList names)
{
    if (!comm_is_root())
        return NEW(scope, FieldFile, 1);
    ExodusOutput *output = exodus_create(scope, path, mesh);
    exodus_check(output, ex_put_info(output->id, 1, (char *[]){"monocor fields format 1"}));
    Variables variables = variables_of(scope, names);
    int count = variables.names.count;
    if (count) {
        char **copies = NEW(scope, char *, count);
        for (int i = 0; i < count; i++)
            copies[i] = exodus_name(output, variables.names.items[i]);
        exodus_check(output, ex_put_variable_param(output->id, EX_NODAL, count));
        exodus_check(output, ex_put_variable_names(output->id, EX_NODAL, count, copies));
    }
    exodus_close(output); /* only this gives the file the whole length that its header promises */
    open_to_append(output);
    pending_file_commit(output->file);

    FieldFile *file = NEW(scope, FieldFile, 1);
    *file = (FieldFile){scope, output, mesh->nodes.count, variables.sources,
                        .mesh_size = lseek(output->file->descriptor, 0, SEEK_END)};
    return file;
}

static off_t size_of_a_time(const FieldFile *file)
{
    return (off_t)sizeof(double) * (1 + (off_t)file->sources.count * file->node_count);
}

static off_t size_so_far(const FieldFile *file)
{
    return file->mesh_size + file->times.count * size_of_a_time(file);
}

static void append(FieldFile *file, double time, const double *values)
{
    const ExodusOutput *output = file->output;
    /* So that a full disk leaves no time half written. */
    int error = posix_fallocate(output->file->descriptor, size_so_far(file), size_of_a_time(file));
    if (error)
        pending_file_fail(output->file, error);
    int step = file->times.count + 1;
    exodus_check(output, ex_put_time(output->id, step, &time));
    for (int i = 0; i < file->sources.count; i++)
        if (file->sources.items[i] >= 0)
            exodus_check(output, ex_put_var(output->id, step, EX_NODAL, i + 1, 1, file->node_count,
                                            values + (size_t)file->sources.items[i] *
                                                         (size_t)file->node_count));
    exodus_check(output, ex_update(output->id));
    PUSH(file->scope, file->times, time);
}

void field_file_append(FieldFile *file, double time, const double *values)
{
    if (file->output)
        append(file, time, values);
    comm_check_errors();
}

RealList field_file_times(const FieldFile *file)
{
    return file->times;
}

bool field_file_read(const FieldFile *file, int time, int field, double *values)
{
    for (int i = 0; i < file->sources.count; i++)
        if (file->sources.items[i] == field)
            return ex_get_var(file->output->id, time + 1, EX_NODAL, i + 1, 1, file->node_count,
                              values) == 0;
    return false;
}

void field_file_mark(const FieldFile *file, double mark[FIELD_FILE_MARK])
{
    if (file->output && fdatasync(file->output->file->descriptor) != 0)
        pending_file_fail(file->output->file, errno);
    mark[0] = file->times.count;
    mark[1] = file->times.count ? file->times.items[file->times.count - 1] : 0;
    mark[2] = (double)file->mesh_size;
}

typedef struct {
    FieldFile *file;
    TextList names;
    const double *mark;
    bool fits;
} Inspection;

static void inspect(const Netcdf *netcdf, void *argument)
{
    Inspection *inspection = argument;
    FieldFile *file = inspection->file;
    Variables variables = variables_of(file->scope, inspection->names);
    TextList names = variables.names;
    TextList own = netcdf_names(netcdf, "name_nod_var", netcdf_dimension(netcdf, "num_nod_var"));
    EACH (name, own) {
        int source = names.count - 1;
        while (source >= 0 && strncmp(names.items[source], *name, EXODUS_MAX_NAME_LENGTH) != 0)
            source--;
        PUSH(file->scope, file->sources, source < 0 ? -1 : variables.sources.items[source]);
    }
    int count = netcdf_dimension(netcdf, "time_step");
    const double *times = count ? netcdf_reals(netcdf, "time_whole", (size_t)count) : NULL;
    for (int i = 0; i < count && i < inspection->mark[0]; i++)
        PUSH(file->scope, file->times, times[i]);
    count = file->times.count;
    inspection->fits = netcdf_dimension(netcdf, "num_nodes") == file->node_count &&
                       count == inspection->mark[0] &&
                       (!count || file->times.items[count - 1] == inspection->mark[1]);
}

static void close_reopened(void *object)
{
    const ExodusOutput *output = object;
    if (output->id >= 0)
        ex_close(output->id);
    close(output->file->descriptor);
}

FieldFile *field_file_reopen(Scope *scope, const char *path, const Mesh *mesh, TextList names,
                             const double mark[FIELD_FILE_MARK])
{
    FieldFile *file = NEW(scope, FieldFile, 1);
    if (!comm_is_root())
        return file;
    *file = (FieldFile){scope, NEW(scope, ExodusOutput, 1), .node_count = mesh->nodes.count};
    Scope *work = scope_child(scope);
    Mapping content = mapping_of(work, path);
    Inspection inspection = {file, names, mark, false};
    if (mark[2] > 8 && mark[2] <= (double)content.size && memcmp(content.bytes, "CDF\2", 4) == 0) {
        file->mesh_size = (off_t)mark[2];
        netcdf_read(work, path, content.bytes, content.size, inspect, &inspection);
    }
    if (!inspection.fits || size_so_far(file) > (off_t)content.size)
        output_reject_changed(scope, path, content.problem);
    scope_free(work);

    PendingFile *pending = NEW(scope, PendingFile, 1);
    *pending = (PendingFile){scope, path, path, scope_own(scope, realpath(path, NULL), free),
                             .committed = true};
    *file->output = (ExodusOutput){pending, .id = -1};
    pending->descriptor = open(path, O_WRONLY | O_CLOEXEC);
    if (pending->descriptor < 0)
        pending_file_fail(pending, errno);
    scope_own(scope, file->output, close_reopened);
    return file;
}

/* netCDF cannot drop records. Their number is the word after the file's first four bytes. */
void field_file_rewind(FieldFile *file)
{
    if (!file->output)
        return;
    const PendingFile *pending = file->output->file;
    uint32_t count = htonl((uint32_t)file->times.count);
    if (pwrite(pending->descriptor, &count, sizeof count, 4) != sizeof count ||
        ftruncate(pending->descriptor, size_so_far(file)) != 0)
        pending_file_fail(pending, errno);
    open_to_append(file->output);
}
