#include "mesh/data.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "mesh/builder.h"
#include "mesh/vectors.h"

int data_site_count(const Mesh *mesh, DataSites sites)
{
    return sites == DATA_AT_NODES ? mesh->nodes.count : mesh->cells.count;
}

double *data_at_site(const MeshData *data, int site)
{
    return data->values + (size_t)site * (size_t)data->components;
}

double *data_missing(Scope *scope, int sites, int components)
{
    size_t size = (size_t)sites * (size_t)components;
    double *values = NEW(scope, double, size);
    for (size_t i = 0; i < size; i++)
        values[i] = NAN;
    return values;
}

int data_gap_count(const Mesh *mesh, const MeshData *data)
{
    int gaps = 0;
    bool nodal = data->sites == DATA_AT_NODES;
    for (int cell = 0; cell < mesh->cells.count; cell++) {
        bool whole = true;
        for (int a = shape_node_count(mesh->cells.items[cell].shape, nodal ? mesh->degree : 0);
             a--;)
            for (int i = 0; i < data->components; i++)
                whole &=
                    isfinite(data_at_site(data, nodal ? mesh_cell_nodes(mesh, cell)[a] : cell)[i]);
        gaps += !whole;
    }
    return gaps;
}

static double agreement(const MeshData *data, int site, int other)
{
    const double *u = data_at_site(data, site), *v = data_at_site(data, other);
    return u[0] * v[0] + u[1] * v[1] + u[2] * v[2];
}

/* Among the sites whose vector is not zero, the one of largest weight. */
static int leading_site(const MeshData *data, int count, const int *sites, const double *weights)
{
    int best = 0;
    for (int a = 1; a < count; a++) {
        bool has_sign = agreement(data, sites[a], sites[a]) > 0;
        bool best_has_sign = agreement(data, sites[best], sites[best]) > 0;
        if (has_sign && (weights[a] > weights[best] || !best_has_sign))
            best = a;
    }
    return sites[best];
}

void data_combine(const MeshData *data, int count, const int *sites, const double *weights,
                  double *values)
{
    int leader = data->is_direction ? leading_site(data, count, sites, weights) : -1;
    memset(values, 0, sizeof *values * (size_t)data->components);
    for (int a = 0; a < count; a++) {
        if (weights[a] == 0)
            continue;
        bool opposed = data->is_direction && agreement(data, sites[a], leader) < 0;
        double weight = opposed ? -weights[a] : weights[a];
        for (int i = 0; i < data->components; i++)
            values[i] += weight * data_at_site(data, sites[a])[i];
    }
}

void data_evaluate(const Mesh *mesh, const MeshData *data, int cell, Point reference,
                   double *values)
{
    if (data->sites == DATA_IN_CELLS) {
        memcpy(values, data_at_site(data, cell), sizeof *values * (size_t)data->components);
        return;
    }
    Shape shape = mesh->cells.items[cell].shape;
    double weights[MAX_NODES];
    shape_basis(shape, mesh->degree, reference, weights, NULL);
    data_combine(data, shape_node_count(shape, mesh->degree), mesh_cell_nodes(mesh, cell), weights,
                 values);
}

Point data_gradient(const Mesh *mesh, const MeshData *data, int cell, Point reference)
{
    Shape shape = mesh->cells.items[cell].shape;
    Point slopes[MAX_NODES], local = {{0}}, gradient = {{0}};
    shape_basis(shape, mesh->degree, reference, NULL, slopes);
    for (int a = 0; a < shape_node_count(shape, mesh->degree); a++)
        local = vector_plus(local, *data_at_site(data, mesh_cell_nodes(mesh, cell)[a]), slopes[a]);
    CellMap map = mesh_map(mesh, cell, reference);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            gradient.at[j] += local.at[i] * map.inverse[i][j];
    return gradient;
}

void data_make_direction(Scope *scope, const Mesh *mesh, MeshData *data)
{
    data->is_direction = true;
    complete_data(scope, mesh, data);
}

/* A copy for the builder's mesh, with the values of the first few sites. */
static MeshData *add_copy(const Builder *builder, const MeshData *source, int given)
{
    Mesh *mesh = builder->mesh;
    MeshData copy = *source;
    copy.name = text_format(builder->scope, "%s", source->name);
    copy.values = data_missing(builder->scope, data_site_count(mesh, copy.sites), copy.components);
    copy.given = given;
    memcpy(copy.values, source->values, sizeof(double) * (size_t)given * (size_t)copy.components);
    PUSH(builder->scope, mesh->data, copy);
    return &mesh->data.items[mesh->data.count - 1];
}

static bool has_unit_vectors(const MeshData *data)
{
    if (data->components != 3)
        return false;
    for (int site = 0; site < data->given; site++)
        if (fabs(agreement(data, site, site) - 1) > 1e-3)
            return false;
    return true;
}

/* A word that a formula can hold, and that no earlier data has. */
static const char *usable_name(const Builder *builder, const MeshData *data)
{
    char *name =
        text_format(builder->scope, "%s%s",
                    !data->name[0] || isdigit((unsigned char)data->name[0]) ? "_" : "", data->name);
    for (char *c = name; *c; c++)
        *c = isalnum((unsigned char)*c) ? *c : '_';
    for (const MeshData *other = builder->mesh->data.items; other < data;)
        if (text_equal(other++->name, name)) {
            name = text_format(builder->scope, "%s_", name);
            other = builder->mesh->data.items;
        }
    return name;
}

/* Takes `count` of the source's components from the first on. A vector in a plane gains a zero. */
static void gather_part(const Builder *builder, const MeshData *source, const int *cell_of,
                        int first, int count)
{
    MeshData part = *source;
    part.components = count == 2 ? 3 : count;
    if (count < source->components)
        part.name = text_format(builder->scratch, "%s_%d", source->name, first + 1);
    MeshData *data = add_copy(builder, &part, 0);
    bool nodal = source->sites == DATA_AT_NODES;
    for (int k = 0; k < source->given; k++) {
        int site = nodal ? k : cell_of[k];
        if (site < 0)
            continue;
        for (int i = 0; i < data->components; i++)
            data_at_site(data, site)[i] = i < count ? data_at_site(source, k)[first + i] : 0;
    }
    data->given = nodal ? builder->given_node_count : builder->mesh->cells.count;
    data->name = usable_name(builder, data);
    data->is_direction = has_unit_vectors(data);
    complete_data(builder->scope, builder->mesh, data);
}

void gather_data(const Builder *builder, const Draft *draft, const int *cell_of)
{
    EACH (source, draft->data) {
        int count = source->components <= 3 || source->components == 9 ? source->components : 1;
        for (int first = 0; first < source->components; first += count)
            gather_part(builder, source, cell_of, first, count);
    }
}

void raise_data(const Builder *builder, const Mesh *parent)
{
    EACH (source, parent->data)
        complete_data(builder->scope, builder->mesh,
                      add_copy(builder, source, data_site_count(parent, source->sites)));
}

void refine_data(const Builder *builder, const Mesh *parent)
{
    const Mesh *fine = builder->mesh;
    int children = 1 << parent->dimension;
    EACH (source, parent->data) {
        bool nodal = source->sites == DATA_AT_NODES;
        MeshData *data = add_copy(builder, source, nodal ? parent->nodes.count : 0);
        bool *done = NEW(builder->scratch, bool, data_site_count(fine, data->sites));
        for (int cell = 0; cell < fine->cells.count; cell++) {
            Shape shape = fine->cells.items[cell].shape;
            int degree = nodal ? fine->degree : 0;
            for (int a = 0; a < shape_node_count(shape, degree); a++) {
                int site = nodal ? mesh_cell_nodes(fine, cell)[a] : cell;
                if (site < data->given || done[site])
                    continue;
                done[site] = true;
                data_evaluate(
                    parent, source, cell / children,
                    mesh_point_in_parent(shape, cell % children, shape_node(shape, degree, a)),
                    data_at_site(data, site));
            }
        }
        data->given = data_site_count(fine, data->sites);
    }
}
