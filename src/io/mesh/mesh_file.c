#include "io/mesh/mesh_file.h"

#include "base/text.h"
#include "io/mesh/carp.h"
#include "io/mesh/exodus.h"
#include "io/mesh/fibre_file.h"
#include "io/mesh/gmsh.h"
#include "io/mesh/netcdf_input.h"
#include "io/mesh/tetgen.h"
#include "io/mesh/vtu.h"
#include "mesh/defects.h"

#define WRITTEN_FORMATS "Exodus II (.e, .exo, .g) or Gmsh (.msh)"
#define KNOWN_FORMATS "VTU (.vtu), openCARP (.pts), TetGen (.node), " WRITTEN_FORMATS

/* A format of several files goes by their names, and is read from the one with the first ending. */
typedef struct {
    const char *endings[8];
    bool (*recognised)(const unsigned char *bytes, size_t size); /* NULL for several files */
    void (*read)(Draft *draft, const unsigned char *bytes, size_t size);
    void (*write)(Scope *scope, const Mesh *mesh, const char *path);
    const char *fibres[3]; /* the endings of a file beside it; the first that exists counts */
    const char *unit;
} Format;

static const Format FORMATS[] = {
    {{".e", ".exo", ".ex2", ".exii", ".exoii", ".g", ".gen"},
     netcdf_recognised,
     exodus_read,
     .write = exodus_write},
    {{".msh"}, gmsh_recognised, gmsh_read, .write = gmsh_write},
    {{".vtu"}, vtu_recognised, .read = vtu_read},
    {{".pts", ".elem", ".lon"}, .read = carp_read, .fibres = {".lon"}, .unit = "um"},
    {{".node", ".ele", ".face", ".ortho", ".axi"},
     .read = tetgen_read,
     .fibres = {".ortho", ".axi"}},
};

static const Format *format_by_name(const char *path)
{
    for (int i = 0; i < COUNT(FORMATS); i++)
        if (path_ends_in(path, FORMATS[i].endings))
            return &FORMATS[i];
    return NULL;
}

static const Format *format_by_content(Content content)
{
    for (int i = 0; i < COUNT(FORMATS); i++)
        if (FORMATS[i].recognised && FORMATS[i].recognised(content.bytes, content.size))
            return &FORMATS[i];
    return NULL;
}

/* A mesh of several files may be named by any of them, or by what their names have in common. */
static const char *leading_path(Scope *scope, const char *path)
{
    const Format *format = format_by_name(path);
    if (format)
        return format->recognised ? path : path_beside(scope, path, format->endings[0]);
    if (path_is_file(path))
        return path;
    for (int i = 0; i < COUNT(FORMATS); i++) {
        const char *whole = text_format(scope, "%s%s", path, FORMATS[i].endings[0]);
        if (!FORMATS[i].recognised && path_exists(whole))
            return whole;
    }
    return path;
}

bool mesh_file_recognised(Scope *scope, const char *path)
{
    Scope *scratch = scope_child(scope);
    Content content = {0};
    bool recognised = format_by_name(leading_path(scratch, path)) ||
                      (!content_try(scratch, path, &content) && format_by_content(content));
    scope_free(scratch);
    return recognised;
}

static _Noreturn void reject_format(Scope *scope, const char *path)
{
    static const struct {
        const char *endings[4], *advice;
    } relatives[] = {
        {{".vtk"}, "this is VTK's legacy format; save it as .vtu, with ParaView or meshio"},
        {{".bpts", ".belem", ".blon"},
         "this is openCARP's binary format; convert it to carp_txt with meshtool"}};
    for (int i = 0; i < COUNT(relatives); i++)
        if (path_ends_in(path, relatives[i].endings))
            reject(scope, (Place){.file = path}, "%s", relatives[i].advice);
    reject(scope, (Place){.file = path},
           "the content is no mesh in a known format; use " KNOWN_FORMATS);
}

static const Format *read_draft(Draft *draft, NamedFile file)
{
    Scope *mapping = scope_child(draft->scope);
    Content content = content_of(mapping, file, "the mesh", "name a file in " KNOWN_FORMATS);
    const Format *format = format_by_name(file.path);
    if (!format || format->recognised)
        format = format_by_content(content);
    if (!format)
        reject_format(draft->scope, file.path);
    format->read(draft, content.bytes, content.size);
    scope_free(mapping);
    return format;
}

MeshFile mesh_file_gather(Scope *scope, const MeshSources *sources)
{
    Scope *scratch = scope_child(scope);
    const char *path = leading_path(scratch, sources->mesh.path);
    Draft draft = {.scope = scratch, .source = path};
    const Format *format = read_draft(&draft, (NamedFile){path, sources->mesh.wanted_at});
    NamedFile fibres = sources->fibres;
    if (!fibres.path && path_ends_in(sources->mesh.path, format->fibres))
        fibres = sources->mesh;
    for (const char *const *ending = format->fibres; !fibres.path && *ending; ending++)
        if (path_exists(path_beside(scratch, path, *ending)))
            fibres.path = path_beside(scratch, path, *ending);
    if (fibres.path)
        fibre_file_read(&draft, fibres);
    EACH (boundary, sources->boundaries)
        carp_read_boundary(&draft, boundary->name, boundary->file);
    if (sources->coincident == COINCIDENT_MERGED)
        draft_merge_nodes(&draft);
    MeshFile file = {mesh_build(scope, &draft), draft.nodes.count, format->unit};
    mesh_warn_of_dropped_elements(scope, file.mesh, &draft);
    mesh_warn_of_cuts(scope, file.mesh, sources->coincident == COINCIDENT_KEPT);
    scope_free(scratch);
    return file;
}

MeshFile mesh_file_read(Scope *scope, const char *path, Place wanted_at)
{
    return mesh_file_gather(scope, &(MeshSources){.mesh = {path, wanted_at}});
}

void mesh_file_write(Scope *scope, const Mesh *mesh, const char *path)
{
    const Format *format = format_by_name(path);
    if (!format || !format->write)
        reject(scope, (Place){.file = path},
               "the name's ending is of no known format that is written; use " WRITTEN_FORMATS);
    Scope *scratch = scope_child(scope);
    format->write(scratch, mesh, path);
    scope_free(scratch);
}
