#include "case/mesh/case_mesh.h"

#include <limits.h>
#include <math.h>

#include "base/memory.h"
#include "base/text.h"
#include "base/units.h"
#include "case/evaluate.h"
#include "case/mesh/mesh_data.h"
#include "case/mesh/ventricles.h"
#include "case/selection.h"

static void require_size(const Setup *setup, double cells, Place place)
{
    if (cells > MAX_CELLS)
        reject(setup->scope, place, "the mesh would have %.3g cells; keep it to %d", cells,
               MAX_CELLS);
    /* The draft and the matching of faces take twice as much again as the finished mesh. */
    memory_require(setup->scope, 3 * mesh_bytes(cells), place,
                   text_format(setup->scope, "the %.3g cells", cells),
                   "use a coarser mesh or a larger machine");
}

/* Into how many cells each cell of a box's grid is cut. */
static int cells_per_grid_cell(Shape shape)
{
    if (shape == SHAPE_TET)
        return 6;
    return shape == SHAPE_TRI || shape == SHAPE_WEDGE ? 2 : 1;
}

static Mesh *make_box(const Setup *setup, const MeshCase *source)
{
    const BoxCase *box = &source->box;
    double lengths[3] = {0}, total = cells_per_grid_cell(box->shape);
    int counts[3] = {1, 1, 1};
    for (int axis = 0; axis < box->lengths.count; axis++) {
        lengths[axis] = evaluate_positive(setup, box->lengths.items[axis], 0);
        counts[axis] = evaluate_integer(setup, box->counts.items[axis], 1, MAX_CELLS, 0);
        total *= counts[axis];
    }
    require_size(setup, total, box->cells->place);
    Mesh *mesh = mesh_box(setup->scope, box->shape, lengths, counts);
    mesh->source = source->entry->place.file;
    return mesh;
}

static NamedFile named_file(const Setup *setup, const Input *name)
{
    if (!name)
        return (NamedFile){0};
    return (NamedFile){case_path(setup->scope, setup->common, name), name->place};
}

/* A heart in metres is under 0.3 across, and a slab in micrometres is some thousands. */
static void warn_of_unlikely_size(const Setup *setup, const Mesh *mesh, const char *unit,
                                  Place place)
{
    const double min = 0.5, max = 1000;
    Point low, high;
    mesh_bounds(mesh, &low, &high);
    double width = 0;
    for (int axis = 0; axis < mesh->dimension; axis++)
        width = fmax(width, high.at[axis] - low.at[axis]);
    if (width >= min && width <= max)
        return;
    double width_in_file = width / unit_size(setup->scope, unit, "mm", place);
    const char *likely_unit = "mm";
    if (width_in_file < min)
        likely_unit = "m";
    if (width_in_file > max)
        likely_unit = "um";
    tell(setup->scope, MC_WARNING,
         "%s: with the unit %s the mesh is %.3g mm across, which is very %s for a heart or its "
         "tissue; check it, as the file may need 'unit: %s'",
         place_text(setup->scope, place), unit, width, width < min ? "small" : "large",
         likely_unit);
}

/* The files of fibres and boundaries list the nodes or elements of the mesh's file, so all are read
 * together. The result is in millimetres. */
static MeshFile load_files(const Setup *setup, const MeshCase *source)
{
    MeshSources files = {.mesh = named_file(setup, source->entry),
                         .fibres = named_file(setup, source->directions.file)};
    if (source->merge_nodes)
        files.coincident = source->merges ? COINCIDENT_MERGED : COINCIDENT_KEPT;
    EACH (boundary, source->boundaries)
        if (boundary->file)
            PUSH(setup->scope, files.boundaries,
                 (BoundaryFile){boundary->entry->key, named_file(setup, boundary->file)});
    MeshFile file = mesh_file_gather(setup->scope, &files);

    const char *unit = file.unit ? file.unit : "mm";
    Place place = source->entry->place;
    if (source->unit) {
        unit = source->unit->text;
        place = source->unit->place;
    }
    mesh_scale(file.mesh, unit_size(setup->scope, unit, "mm", place));
    file.unit = NULL;
    warn_of_unlikely_size(setup, file.mesh, unit, place);
    return file;
}

static void require_other_name(const Setup *setup, const Input *entry, const char *kind,
                               const char *taken)
{
    if (text_equal(taken, entry->key))
        reject(setup->scope, entry->key_place,
               "the mesh already has a %s '%s'; choose another name", kind, entry->key);
}

static long id_above(long id, long taken)
{
    return taken >= id && taken < LONG_MAX ? taken + 1 : id;
}

static void add_region(const Setup *setup, const Input *entry, Mesh *mesh)
{
    Region region = {.name = entry->key, .id = 1};
    EACH (other, mesh->regions) {
        require_other_name(setup, entry, "region", other->name);
        region.id = id_above(region.id, other->id);
    }
    region.cells = cells_satisfying(setup, entry);
    PUSH(setup->scope, mesh->regions, region);
}

static void add_boundary(const Setup *setup, const Input *entry, Mesh *mesh)
{
    Boundary boundary = {.name = entry->key, .id = 1};
    EACH (other, mesh->boundaries) {
        require_other_name(setup, entry, "boundary", other->name);
        boundary.id = id_above(boundary.id, other->id);
    }
    boundary.faces = faces_satisfying(setup, entry, NULL);
    close_boundary(setup->scope, mesh, &boundary);
    PUSH(setup->scope, mesh->boundaries, boundary);
}

/* Those that the case gives by formulas, which may use the mesh's data. */
static void add_regions_and_boundaries(Scope *scope, const MeshCase *source,
                                       const BuildInputs *inputs, Mesh *mesh)
{
    Setup setup = setup_new(scope, inputs, problem_new(scope, mesh));
    mesh_data_bind(&setup);
    EACH (entry, source->regions)
        add_region(&setup, *entry, mesh);
    EACH (boundary, source->boundaries) {
        require_other_name(&setup, boundary->entry, "boundary", "all");
        if (!boundary->file)
            add_boundary(&setup, boundary->entry, mesh);
    }
}

MeshFile case_mesh(Scope *scope, const MeshCase *source, const BuildInputs *inputs)
{
    Setup setup = setup_without_mesh(scope, inputs);
    MeshFile made = {0};
    ChartedMesh ventricle = {0};
    switch (source->kind) {
    case MESH_FROM_FILE:
        made = load_files(&setup, source);
        break;
    case MESH_BOX:
        made.mesh = make_box(&setup, source);
        break;
    case MESH_ELLIPSOID:
        ventricle = make_ellipsoid(&setup, source);
        made.mesh = ventricle.mesh;
        break;
    case MESH_BIVENTRICLE:
        ventricle = make_biventricle(&setup, source);
        made.mesh = ventricle.mesh;
        break;
    }
    mesh_data_prepare(scope, source, made.mesh);

    int refinements = inputs->refinements + evaluate_integer(&setup, source->refine, 0, 30, 0);
    require_size(&setup, ldexp(made.mesh->cells.count, made.mesh->dimension * refinements),
                 (source->refine ? source->refine : source->entry)->place);
    for (int level = 0; level < refinements; level++)
        made.mesh = mesh_refine(scope, made.mesh);
    if (ventricle.chart)
        made.mesh = fit_to_exact_shape(&setup, source, ventricle.chart, made.mesh);
    if (refinements || !made.node_count)
        made.node_count = made.mesh->nodes.count;

    add_regions_and_boundaries(scope, source, inputs, made.mesh);
    return made;
}
