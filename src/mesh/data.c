#include "mesh/data.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "mesh/builder.h"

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

static double agreement(const MeshData *data, int site, int other)
{
    const double *u = data_at_site(data, site), *v = data_at_site(data, other);
    return u[0] * v[0] + u[1] * v[1] + u[2] * v[2];
}

void data_combine(const MeshData *data, int count, const int *sites, const double *weights,
                  double *values)
{
    int heaviest = 0; /* a zero vector has no sign to agree with */
    for (int a = 1; data->is_direction && a < count; a++)
        if (agreement(data, sites[a], sites[a]) > 0 &&
            (weights[a] > weights[heaviest] ||
             !(agreement(data, sites[heaviest], sites[heaviest]) > 0)))
            heaviest = a;
    memset(values, 0, sizeof *values * (size_t)data->components);
    for (int a = 0; a < count; a++) {
        bool opposed = data->is_direction && agreement(data, sites[a], sites[heaviest]) < 0;
        for (int i = 0; weights[a] != 0 && i < data->components; i++)
            values[i] += (opposed ? -weights[a] : weights[a]) * data_at_site(data, sites[a])[i];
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
    double weights[MOST_NODES];
    shape_basis(shape, mesh->degree, reference, weights, NULL);
    data_combine(data, shape_node_count(shape, mesh->degree), mesh_cell_nodes(mesh, cell), weights,
                 values);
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
    for (int site = 0; data->components == 3 && site < data->given; site++)
        if (fabs(agreement(data, site, site) - 1) > 1e-3)
            return false;
    return data->components == 3;
}

void gather_data(const Builder *builder, const Draft *draft, const int *cell_of)
{
    EACH (source, draft->data) {
        bool nodal = source->sites == DATA_AT_NODES;
        MeshData *data = add_copy(builder, source, nodal ? source->given : 0);
        for (int e = 0; !nodal && e < source->given; e++)
            if (cell_of[e] >= 0)
                memcpy(data_at_site(data, cell_of[e]), data_at_site(source, e),
                       sizeof(double) * (size_t)data->components);
        data->is_direction = nodal && has_unit_vectors(data);
        complete_data(builder->scope, builder->mesh, data);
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
