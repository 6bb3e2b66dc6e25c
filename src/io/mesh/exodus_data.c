/* A mesh's data as Exodus variables, which have one component each. */
#include <exodusII.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "io/mesh/exodus.h"
#include "mesh/data.h"

/* Below netCDF's mark for a value that was never written. */
static const double MAX_VALUE = 9e36;

enum { MAX_ATTRIBUTES = 100 };

static const char *const VECTOR_ENDINGS[] = {"x", "y", "z"};
static const char *const TENSOR_ENDINGS[] = {"xx", "xy", "xz", "yx", "yy", "yz", "zx", "zy", "zz"};

/* How many of the names from the first on are one stem with these endings in turn. */
static int run_of_components(TextList names, int first, const char *const *endings, int max)
{
    size_t length = strlen(names.items[first]), ending = strlen(endings[0]);
    int count = 0;
    while (count < max && first + count < names.count && length > ending &&
           strncmp(names.items[first + count], names.items[first], length - ending) == 0 &&
           strcasecmp(names.items[first + count] + length - ending, endings[count]) == 0)
        count++;
    return count;
}

/* Variables that follow one another and make one number, vector or tensor. */
typedef struct {
    const char *name;
    int count;
} Family;

static Family family_at(Scope *scope, TextList names, int first)
{
    const char *name = names.items[first];
    int count = run_of_components(names, first, TENSOR_ENDINGS, 9) == 9
                    ? 9
                    : run_of_components(names, first, VECTOR_ENDINGS, 3);
    int stem = (int)strlen(name) - (count == 9 ? 2 : 1);
    /* stress_xx and stress_xy are parts of some tensor, and no vector stress_x. */
    if (count < 2 ||
        (count < 9 && stem > 1 && name[stem - 2] == '_' && strchr("xyzXYZ", name[stem - 1])))
        return (Family){name, 1};
    return (Family){text_format(scope, "%.*s", stem - (name[stem - 1] == '_'), name), count};
}

typedef struct {
    const Netcdf *file;
    Draft *draft;
    DataSites sites;
    TextList names;
    IntList block_sizes; /* the nodes are one block */
    bool are_attributes;
} Variables;

/* A block's attributes are numbers in each element. They need not have names. */
static TextList attribute_names(Scope *scope, const Netcdf *file, int block)
{
    int count = netcdf_dimension(file, text_format(scope, "num_att_in_blk%d", block + 1));
    if (count > MAX_ATTRIBUTES || !netcdf_has(file, text_format(scope, "attrib%d", block + 1)))
        return (TextList){0};
    TextList names = netcdf_names(file, text_format(scope, "attrib_name%d", block + 1), count);
    for (int i = 0; i < names.count; i++)
        if (!*names.items[i])
            names.items[i] = text_format(scope, "attribute_%d", i + 1);
    return names;
}

static RealList read_attribute(const Variables *variables, Scope *scope, int index, int block)
{
    TextList own = attribute_names(scope, variables->file, block);
    size_t size = (size_t)variables->block_sizes.items[block], width = (size_t)own.count;
    RealList values = {0};
    for (size_t k = 0; k < width && !values.count; k++) {
        if (!text_equal(own.items[k], variables->names.items[index]))
            continue;
        const double *all =
            netcdf_reals(variables->file, text_format(scope, "attrib%d", block + 1), size * width);
        for (size_t element = 0; element < size; element++)
            PUSH(scope, values, all[element * width + k]);
    }
    return values;
}

/* The values of one variable in one block at the last time; none where the block lacks it. */
static RealList read_values(const Variables *variables, Scope *scope, int index, int block)
{
    const Netcdf *file = variables->file;
    if (variables->are_attributes)
        return read_attribute(variables, scope, index, block);
    if (variables->sites == DATA_IN_CELLS)
        return netcdf_last_record(scope, file,
                                  text_format(scope, "vals_elem_var%deb%d", index + 1, block + 1));
    if (!netcdf_has(file, "vals_nod_var"))
        return netcdf_last_record(scope, file, text_format(scope, "vals_nod_var%d", index + 1));
    RealList all = netcdf_last_record(scope, file, "vals_nod_var"); /* the older layout */
    all.count /= variables->names.count;
    all.items += (size_t)index * (size_t)all.count;
    return all;
}

/* [site][component]. meshio puts all the components of a vector in one variable. */
static MeshData read_variable(const Variables *variables, Scope *scope, int index)
{
    const Draft *draft = variables->draft;
    MeshData data = {0};
    int total = variables->sites == DATA_AT_NODES ? draft->nodes.count : draft->elements.count;
    for (int block = 0, first = 0; block < variables->block_sizes.count; block++) {
        int size = variables->block_sizes.items[block];
        RealList given = size ? read_values(variables, scope, index, block) : (RealList){0};
        if (given.count && !data.values && given.count >= size) {
            data.components = given.count / size;
            data.values = data_missing(scope, total, data.components);
        }
        if (given.count && given.count != (long)size * data.components)
            reject(scope, (Place){.file = draft->source},
                   "variable %d has %d values for %d nodes or elements; export the file again",
                   index + 1, given.count, size);
        for (int i = 0; i < given.count; i++)
            data_at_site(&data, first)[i] = fabs(given.items[i]) < MAX_VALUE ? given.items[i] : NAN;
        first += size;
    }
    data.given = total;
    return data;
}

static void read_family(const Variables *variables, int first, Family family)
{
    Scope *scratch = scope_child(variables->draft->scope);
    MeshData *target = NULL;
    for (int k = 0; k < family.count; k++) {
        MeshData part = read_variable(variables, scratch, first + k);
        if (!part.values || (family.count > 1 && part.components > 1))
            continue;
        int components = family.count * part.components;
        target = target
                     ? target
                     : draft_add_data(variables->draft, family.name, variables->sites, components);
        for (int site = 0; site < part.given; site++)
            memcpy(data_at_site(target, site) + k, data_at_site(&part, site),
                   sizeof(double) * (size_t)part.components);
    }
    scope_free(scratch);
}

static void read_families(const Variables *variables)
{
    for (int first = 0; variables->names.items && first < variables->names.count;) {
        Family family = family_at(variables->draft->scope, variables->names, first);
        read_family(variables, first, family);
        first += family.count;
    }
}

static void read_variables(Variables variables, const char *kind)
{
    Scope *scope = variables.draft->scope;
    int count = netcdf_dimension(variables.file, text_format(scope, "num_%s_var", kind));
    variables.names = netcdf_names(variables.file, text_format(scope, "name_%s_var", kind), count);
    read_families(&variables);
}

static void read_attributes(Draft *draft, const Netcdf *file, IntList block_sizes)
{
    Variables variables = {file, draft, DATA_IN_CELLS, .block_sizes = block_sizes,
                           .are_attributes = true};
    TextList *names = &variables.names;
    for (int block = 0; block < block_sizes.count; block++) {
        TextList own = attribute_names(draft->scope, file, block);
        EACH (name, own)
            if (names->count < MAX_ATTRIBUTES && !text_among(*name, names->items, names->count))
                PUSH(draft->scope, *names, *name);
    }
    read_families(&variables);
}

void exodus_read_data(Draft *draft, const Netcdf *file, IntList block_sizes)
{
    int nodes = draft->nodes.count;
    read_attributes(draft, file,
                    block_sizes); /* first, so that a variable of the same name hides one */
    read_variables((Variables){file, draft, DATA_AT_NODES, .block_sizes = VIEW(IntList, &nodes, 1)},
                   "nod");
    read_variables((Variables){file, draft, DATA_IN_CELLS, .block_sizes = block_sizes}, "elem");
}

static const char *component_name(Scope *scope, const MeshData *data, int component)
{
    if (data->components == 1)
        return data->name;
    const char *const *endings = data->components == 3 ? VECTOR_ENDINGS : TENSOR_ENDINGS;
    return text_format(scope, "%s_%s", data->name, endings[component]);
}

static void put_names(const ExodusOutput *output, const Mesh *mesh, DataSites sites)
{
    Scope *scope = output->file->scope;
    LIST(char *) names = {0};
    EACH (data, mesh->data)
        if (data->sites == sites)
            for (int i = 0; i < data->components; i++)
                PUSH(scope, names, exodus_name(output, component_name(scope, data, i)));
    if (!names.count)
        return;
    ex_entity_type type = sites == DATA_AT_NODES ? EX_NODAL : EX_ELEM_BLOCK;
    exodus_check(output, ex_put_variable_param(output->id, type, names.count));
    exodus_check(output, ex_put_variable_names(output->id, type, names.count, names.items));
}

/* For the cells of a block, or with none for the nodes. */
static void put_values(const ExodusOutput *output, const Mesh *mesh, const ExodusBlock *block)
{
    int count = block ? block->cells.count : mesh->nodes.count, variable = 0;
    double *values = NEW(output->file->scope, double, count);
    EACH (data, mesh->data)
        if (data->sites == (block ? DATA_IN_CELLS : DATA_AT_NODES))
            for (int i = 0; i < data->components; i++) {
                for (int k = 0; k < count; k++)
                    values[k] = data_at_site(data, block ? block->cells.items[k] : k)[i];
                exodus_check(output, ex_put_var(output->id, 1, block ? EX_ELEM_BLOCK : EX_NODAL,
                                                ++variable, block ? block->id : 1, count, values));
            }
}

void exodus_write_data(const ExodusOutput *output, const Mesh *mesh)
{
    if (!mesh->data.count)
        return;
    put_names(output, mesh, DATA_AT_NODES);
    put_names(output, mesh, DATA_IN_CELLS);
    exodus_check(output, ex_put_time(output->id, 1, &(double){0}));
    put_values(output, mesh, NULL);
    EACH (block, output->blocks)
        put_values(output, mesh, block);
}
