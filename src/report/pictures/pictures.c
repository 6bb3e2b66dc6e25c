#include "report/pictures/pictures.h"

#include <endian.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

#include "base/embedded.h"
#include "io/plot/markup.h"
#include "report/pictures/surface.h"

/* A value takes 16 bits: its position between the minimum and the maximum of its frame. */
enum { MAX_CODE = 65534, MISSING = 65535 };
enum { MAX_VERTICES = 24000, MAX_IN_1D = 2000, MAX_SURFACES = 8 };
enum { MAX_FRAMES = 201, MAX_FIELDS = 200 };
typedef enum { LEADING, SECONDARY, PRIORITY_COUNT } Priority;
/* For each priority, the limits on the values in the page and on those read from the file. */
static const double MAX_VALUES[] = {1.6e6, 0.6e6}, MAX_READ[] = {8e7, 4e7};

typedef struct {
    CellSet cells;
    Surface surface;
} ShownRegion;

/* The frames of one field on the surface of one region. */
typedef struct {
    const PicturedField *field;
    int region;
    int axis; /* along which it moves the region, or -1 if it is to be seen */
} Film;

typedef struct {
    Html *html;
    const Pictures *pictures;
    LIST(ShownRegion) regions;
    LIST(Film) films;
    int strides[PRIORITY_COUNT]; /* between the frames of the films */
    int left_out;
    double *values;
} Encoder;

/* -1 if there is no room for another. */
static int region_for(Encoder *encoder, CellSet cells)
{
    const Mesh *mesh = encoder->pictures->mesh;
    for (int i = 0; i < encoder->regions.count; i++)
        if (cells_cover(mesh, encoder->regions.items[i].cells, cells) &&
            cells_cover(mesh, cells, encoder->regions.items[i].cells))
            return i;
    if (encoder->regions.count == MAX_SURFACES)
        return -1;
    PUSH(encoder->html->scope, encoder->regions, (ShownRegion){.cells = cells});
    return encoder->regions.count - 1;
}

static void choose_films(Encoder *encoder)
{
    Scope *scope = encoder->html->scope;
    const Pictures *pictures = encoder->pictures;
    const Mesh *mesh = pictures->mesh;
    for (int leading = 1; leading >= 0; leading--)
        EACH (field, pictures->fields) {
            if (field->leading != leading)
                continue;
            int region = encoder->films.count < MAX_FIELDS ? region_for(encoder, field->cells) : -1;
            if (region >= 0)
                PUSH(scope, encoder->films, (Film){field, region, -1});
            encoder->left_out += region < 0;
        }
    int max_vertices =
        MAX_VERTICES / (int)fmax(encoder->regions.count, encoder->films.count / 32.0);
    for (int i = 0; i < encoder->regions.count; i++) {
        ShownRegion *region = &encoder->regions.items[i];
        region->surface =
            surface_of(scope, mesh, region->cells, mesh->dimension == 1 ? MAX_IN_1D : max_vertices);
        EACH (field, pictures->fields)
            if (mesh->dimension > 1 && field->displaces >= 0 &&
                cells_cover(mesh, field->cells, region->cells))
                PUSH(scope, encoder->films, (Film){field, i, field->displaces});
    }
}

static Priority priority_of(const Film *film)
{
    return film->field->leading || film->field->displaces >= 0 ? LEADING : SECONDARY;
}

/* A visible displacement also moves its own region, and is stored once. */
static bool is_repeat(const Encoder *encoder, const Film *film)
{
    for (const Film *other = encoder->films.items; other < film; other++)
        if (other->field == film->field && other->region == film->region)
            return true;
    return false;
}

/* Every stride-th time, and the last. */
static int frame_count(int times, int stride)
{
    return 1 + (times - 1 + stride - 1) / stride;
}

/* The smallest multiple of the unit that keeps the films of a priority within their limits. */
static int choose_stride(const Encoder *encoder, Priority priority, int unit)
{
    double stored = 0, read = 0;
    EACH (film, encoder->films)
        if (priority_of(film) == priority && !film->field->latest && !is_repeat(encoder, film)) {
            stored += encoder->regions.items[film->region].surface.nodes.count;
            read += encoder->pictures->mesh->nodes.count;
        }
    double max_frames =
        fmin(MAX_FRAMES, fmin(MAX_VALUES[priority] / stored, MAX_READ[priority] / read));
    int times = encoder->pictures->times.count, stride = unit;
    while (stride < times && frame_count(times, stride) > max_frames)
        stride += unit;
    return stride;
}

/* Fills in the codes, and returns the minimum and the maximum as text. */
static const char *encode(Scope *scope, const double *values, IntList nodes, uint16_t *codes)
{
    double low = INFINITY, high = -INFINITY;
    EACH (node, nodes)
        if (isfinite(values[*node])) {
            low = values[*node] < low ? values[*node] : low;
            high = values[*node] > high ? values[*node] : high;
        }
    double scale = MAX_CODE / (high - low);
    scale = isfinite(scale) ? scale : 0;
    EACH (node, nodes) {
        double code = (values[*node] - low) * scale + 0.5;
        *codes++ = htole16(code >= 0 && code < MISSING ? (uint16_t)code : MISSING);
    }
    return low <= high ? text_format(scope, "%.10g,%.10g", low, high) : "0,0";
}

static void emit_surface(Encoder *encoder, const ShownRegion *region)
{
    Scope *scope = encoder->html->scope;
    const Mesh *mesh = encoder->pictures->mesh;
    const Surface *surface = &region->surface;
    LIST(uint16_t) facets = {0};
    EACH (facet, surface->facets)
        for (int i = 0; i < 4; i++)
            PUSH(scope, facets, htole16((uint16_t)(i < 3 ? facet->corners[i] : facet->edges)));
    size_t count = (size_t)surface->nodes.count;
    uint16_t *codes = NEW(scope, uint16_t, 3 * count);
    TextList ranges = {0};
    for (int axis = 0; axis < 3; axis++) {
        EACH (node, surface->nodes)
            encoder->values[*node] = axis < mesh->dimension ? mesh->nodes.items[*node].at[axis] : 0;
        PUSH(scope, ranges,
             encode(scope, encoder->values, surface->nodes, codes + (size_t)axis * count));
    }
    EMIT(encoder->html,
         "<template class='surface' data-nodes='%d' data-ranges='[%s]' data-values='%s' "
         "data-facets='%s'></template>",
         surface->whole_count, text_join(scope, ranges, ","),
         base64(scope, codes, 3 * count * sizeof *codes),
         base64(scope, facets.items, (size_t)facets.count * sizeof *facets.items));
}

static void emit_film(Encoder *encoder, const Film *film)
{
    Scope *scope = scope_child(encoder->html->scope);
    const Pictures *pictures = encoder->pictures;
    const PicturedField *field = film->field;
    IntList nodes = encoder->regions.items[film->region].surface.nodes;
    int last = pictures->times.count - 1, stride = encoder->strides[priority_of(film)];
    int frames = field->latest ? 1 : frame_count(last + 1, stride);
    size_t size = (size_t)frames * (size_t)nodes.count;
    uint16_t *codes = NEW(scope, uint16_t, size);
    TextList times = {0}, ranges = {0};
    for (int frame = 0; frame < frames; frame++) {
        int time = frame == frames - 1 ? last : frame * stride;
        if (!field->latest &&
            !field_file_read(pictures->file, time, field->variable, encoder->values))
            break;
        PUSH(scope, times, text_format(scope, "%.10g", pictures->times.items[time]));
        PUSH(scope, ranges,
             encode(scope, field->latest ? field->latest : encoder->values, nodes,
                    codes + (size_t)frame * (size_t)nodes.count));
    }
    if (times.count == frames)
        EMIT(encoder->html,
             "<template class='film' data-name='%s' data-unit='%s' data-surface='%d' "
             "data-axis='%d'%s data-times='[%s]' data-ranges='[%s]' data-values='%s'></template>",
             escape_xml(scope, field->name), escape_xml(scope, field->unit ? field->unit : ""),
             film->region, field->displaces, film->axis < 0 ? "" : " hidden",
             text_join(scope, times, ","), text_join(scope, ranges, ","),
             base64(scope, codes, size * sizeof *codes));
    scope_free(scope);
}

void pictures_emit(Html *html, const Pictures *pictures)
{
    if (!pictures->times.count || !pictures->fields.count)
        return;
    Encoder encoder = {html, pictures,
                       .values = NEW(html->scope, double, pictures->mesh->nodes.count)};
    choose_films(&encoder);
    /* One stride divides the other, so the mesh's shape is known at each frame of any field. */
    encoder.strides[LEADING] = choose_stride(&encoder, LEADING, 1);
    encoder.strides[SECONDARY] = choose_stride(&encoder, SECONDARY, encoder.strides[LEADING]);
    EMIT(html, "<div class='viewer' data-dimension='%d' data-times='%d'>",
         pictures->mesh->dimension, pictures->times.count);
    EMIT(html, "%s", embedded_find("src/report/pictures/viewer.html")->text);
    EACH (region, encoder.regions)
        emit_surface(&encoder, region);
    EACH (film, encoder.films)
        if (!is_repeat(&encoder, film))
            emit_film(&encoder, film);
    EMIT(html, "</div>");
    if (encoder.left_out)
        html_paragraph(
            html, "note",
            text_format(html->scope, "The page has no room for %d more fields.", encoder.left_out));
}
