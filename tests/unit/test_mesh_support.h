/* What the tests of meshes share. */
#ifndef TESTS_MESH_SUPPORT_H
#define TESTS_MESH_SUPPORT_H

#include "support.h"

#include <math.h>

#include "io/mesh/mesh_file.h"
#include "mesh/draft.h"

#define FIXTURES "tests/data/meshes/"

#define assert_within(value, expected, tolerance)                                                  \
    assert_within_at(value, expected, tolerance, __FILE__, __LINE__)
static inline void assert_within_at(double value, double expected, double tolerance,
                                    const char *file, int line)
{
    bool near = fabs(value - expected) <= tolerance;
    if (!near)
        print_error("%.17g is not %.17g\n", value, expected);
    _assert_true(near, "within the tolerance", file, line);
}

/* 2 by 3 by 4, as far as the shape's dimension goes, in n cubes a side. */
static inline Mesh *sample_box(Scope *scope, Shape shape, int degree, int n)
{
    Mesh *mesh = mesh_box(scope, shape, (double[]){2, 3, 4}, (int[]){n, n, n});
    return degree == 2 ? mesh_quadratic(scope, mesh) : mesh;
}

static inline double sample_volume(Shape shape)
{
    return (double[]){1, 2, 6, 24}[shape_dimension(shape)];
}

/* A shear that curves the cells and keeps the volume. Cells of degree 2 follow it exactly. */
static inline Point bent(Point point, int dimension)
{
    if (dimension > 1)
        point.at[1] += 0.3 * point.at[0] * (2 - point.at[0]);
    return point;
}

static inline Mesh *bent_box(Scope *scope, Shape shape, int n)
{
    Mesh *mesh = sample_box(scope, shape, 2, n);
    EACH (node, mesh->nodes)
        *node = bent(*node, mesh->dimension);
    return mesh;
}

static inline const Boundary *boundary_called(const Mesh *mesh, const char *name)
{
    EACH (boundary, mesh->boundaries)
        if (text_equal(boundary->name, name))
            return boundary;
    print_error("there is no boundary '%s'\n", name);
    abort();
}

static inline const Region *region_called(const Mesh *mesh, const char *name)
{
    EACH (region, mesh->regions)
        if (text_equal(region->name, name))
            return region;
    print_error("there is no region '%s'\n", name);
    abort();
}

/* The boundary has that many faces, and all its nodes have that coordinate. */
static inline void assert_wall(const Mesh *mesh, const char *name, int faces, int axis, double at)
{
    const Boundary *wall = boundary_called(mesh, name);
    assert_int_equal(wall->faces.count, faces);
    assert_true(wall->nodes.count > 0);
    EACH (node, wall->nodes)
        assert_within(mesh->nodes.items[*node].at[axis], at, 1e-14);
}

static inline Point random_reference(uint64_t *seed, Shape shape)
{
    Point point = {{0}};
    double room = 1;
    for (int i = 0; i < shape_dimension(shape); i++) {
        point.at[i] = room * (random_below(seed, 998) + 1) / 1000;
        room = i + 1 < shape_simplex_axes(shape) ? room - point.at[i] : 1;
    }
    return point;
}

typedef struct {
    Scope *scope;
    const char *path;
    const Mesh *mesh;
} FileJob;

static inline void read_mesh_job(void *argument)
{
    FileJob *job = argument;
    job->mesh = mesh_file_read(job->scope, job->path, (Place){0}).mesh;
}

static inline const Mesh *read_mesh(Scope *scope, const char *path)
{
    FileJob job = {scope, path, NULL};
    if (attempt(scope, read_mesh_job, &job) != MC_DONE)
        assert_string_equal(failure_message(scope), "");
    return job.mesh;
}

#define assert_unreadable(scope, path, words)                                                      \
    assert_fails(scope, read_mesh_job, (&(FileJob){scope, path, NULL}), MC_BAD_INPUT, words)

static inline const char *saved(const char *path, const void *bytes, size_t size)
{
    FILE *stream = fopen(path, "wb");
    assert_non_null(stream);
    assert_int_equal(fwrite(bytes, 1, size, stream), size);
    assert_int_equal(fclose(stream), 0);
    return path;
}

#endif
