#include "io/mesh/fibre_file.h"

#include <string.h>

#include "io/mesh/tetgen.h"
#include "mesh/data.h"

#define KNOWN_FORMATS "a .lon file of openCARP, or an .ortho or .axi file of Chaste"

typedef struct {
    Point axes[3]; /* the fibre, the sheet and its normal, as far as they are given */
} Row;
typedef LIST(Row) RowList;

static void read_row(Scanner *in, int axis_count, int width, RowList *rows)
{
    Row row = {0};
    for (int axis = 0; axis < axis_count; axis++)
        for (int i = 0; i < width; i++)
            row.axes[axis].at[i] = scan_finite(in, "a direction's component");
    scan_row_end(in);
    PUSH(in->scope, *rows, row);
}

/* The header gives the number of directions in a row. Old files have none. */
static RowList read_carp(Scanner *in, int max)
{
    RowList rows = {0};
    scan_row(in, "the number of directions");
    int length = scanner_row_length(in);
    int axis_count = length == 1 ? scan_int(in, "the number of directions") : length / 3;
    if (axis_count < 1 || axis_count > 2)
        reject(in->scope, in->place,
               "this is no header of fibres; it should be 1 for a fibre in each row, or 2 for a "
               "fibre and a sheet");
    if (length > 1)
        read_row(in, axis_count, 3, &rows);
    for (Scanner ahead = *in; rows.count <= max && scanner_next_row(&ahead); ahead = *in) {
        *in = ahead;
        read_row(in, axis_count, 3, &rows);
    }
    if (rows.count <= max)
        scan_last_row(in, rows.count);
    return rows;
}

/* The header gives the number of rows. A vector has three components, or one for each dimension. */
static RowList read_chaste(Scanner *in, bool orthotropic, int dimension)
{
    RowList rows = {0};
    scan_row(in, "the number of rows");
    int count = scan_count(in, "the number of rows"), width = dimension;
    scan_chaste_header_end(in);
    for (int row = 0; row < count; row++) {
        scan_row(in, "a fibre");
        if (!row && !in->binary && scanner_row_length(in) == (orthotropic ? 9 : 3))
            width = 3;
        read_row(in, orthotropic ? width : 1, width, &rows);
    }
    scan_last_row(in, count);
    return rows;
}

/* It goes first, so that it keeps its name. A direction that is zero throughout is not there. */
static void add_direction(Draft *draft, const char *name, RowList rows, int axis)
{
    bool given = false;
    EACH (row, rows)
        given |= point_distance(row->axes[axis], (Point){{0}}) > 0;
    if (!given && axis)
        return;
    MeshData data = *draft_add_data(draft, name, DATA_IN_CELLS, 3);
    int dimension = draft_dimension(draft);
    for (int element = 0, row = 0; element < draft->elements.count; element++)
        if (rows.count == draft->elements.count ||
            shape_dimension(draft->elements.items[element].shape) == dimension)
            memcpy(data_at_site(&data, element), &rows.items[row++].axes[axis], sizeof(Point));
    memmove(draft->data.items + 1, draft->data.items,
            sizeof data * (size_t)(draft->data.count - 1));
    draft->data.items[0] = data;
}

void fibre_file_read(Draft *draft, NamedFile file)
{
    bool carp = path_ends_in(file.path, (const char *[]){".lon", NULL});
    bool orthotropic = path_ends_in(file.path, (const char *[]){".ortho", NULL});
    if (!carp && !orthotropic && !path_ends_in(file.path, (const char *[]){".axi", NULL}))
        reject(draft->scope, file.wanted_at, "'%s' has an unknown ending; name " KNOWN_FORMATS,
               file.path);
    int dimension = draft_dimension(draft), cell_count = 0, max = draft->elements.count;
    if (!dimension)
        return; /* the mesh will be refused */
    EACH (element, draft->elements)
        cell_count += shape_dimension(element->shape) == dimension;
    Scope *scratch = scope_child(draft->scope);
    Scanner in = scanner_of(scratch, file, "the fibres", "give " KNOWN_FORMATS);
    RowList rows = carp ? read_carp(&in, max) : read_chaste(&in, orthotropic, dimension);
    if (!rows.count || (rows.count != cell_count && rows.count != max))
        reject(draft->scope, in.place,
               "there are %s%d fibres for the %d cells of %s; give one for each cell",
               carp && rows.count > max ? "at least " : "", rows.count, cell_count, draft->source);
    add_direction(draft, "sheet", rows, 1);
    add_direction(draft, "fibre", rows, 0);
    scope_free(scratch);
}
