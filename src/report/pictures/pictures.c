#include "report/pictures/pictures.h"

#include <endian.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

#include "base/embedded.h"
#include "io/plot/markup.h"
#include "report/pictures/surface.h"

/* A value takes 16 bits: its place between the least and the greatest of its frame. */
enum { MAX_CODE = 65534, MISSING = 65535 };
enum { MAX_VERTICES = 24000, MAX_IN_1D = 2000, MAX_SURFACES = 8 };
enum { MAX_FRAMES = 201, MAX_FIELDS = 200 };
/* Of values in the page, and of those read from the file: for the leading fields, and the rest. */
static const double MAX_VALUES[] = {1.6e6, 0.6e6}, MAX_READ[] = {8e7, 4e7};

typedef struct {
    CellSet cells;
    Surface surface;
} Stage;

/* One field on one stage. */
typedef struct {
    const Subject *subject;
    int stage;
    int axis; /* along which it moves the stage, or -1 if it is to be seen */
} Film;

typedef struct {
    Html *html;
    const Pictures *pictures;
    LIST(Stage) stages;
    LIST(Film) films;
    int strides[2]; /* between the frames of the leading films, and of the rest */
    int left_out;
    double *values;
} Studio;

static int axis_of(const Subject *subject)
{
    static const char *const names[] = {"displacement_x", "displacement_y", "displacement_z"};
    for (int axis = 0; axis < COUNT(names); axis++)
        if (text_equal(subject->name, names[axis]))
            return axis;
    return -1;
}

/* -1 if there is no room for another. */
static int stage_for(Studio *studio, CellSet cells)
{
    const Mesh *mesh = studio->pictures->mesh;
    for (int i = 0; i < studio->stages.count; i++)
        if (cells_cover(mesh, studio->stages.items[i].cells, cells) &&
            cells_cover(mesh, cells, studio->stages.items[i].cells))
            return i;
    if (studio->stages.count == MAX_SURFACES)
        return -1;
    PUSH(studio->html->scope, studio->stages, (Stage){.cells = cells});
    return studio->stages.count - 1;
}

static void choose_films(Studio *studio)
{
    Scope *scope = studio->html->scope;
    const Pictures *pictures = studio->pictures;
    const Mesh *mesh = pictures->mesh;
    for (int leading = 1; leading >= 0; leading--)
        EACH (subject, pictures->subjects) {
            if (subject->leading != leading)
                continue;
            int stage = studio->films.count < MAX_FIELDS ? stage_for(studio, subject->cells) : -1;
            if (stage >= 0)
                PUSH(scope, studio->films, (Film){subject, stage, -1});
            studio->left_out += stage < 0;
        }
    int share = MAX_VERTICES / (int)fmax(studio->stages.count, studio->films.count / 32.0);
    for (int i = 0; i < studio->stages.count; i++) {
        Stage *stage = &studio->stages.items[i];
        stage->surface =
            surface_of(scope, mesh, stage->cells, mesh->dimension == 1 ? MAX_IN_1D : share);
        EACH (subject, pictures->subjects)
            if (mesh->dimension > 1 && axis_of(subject) >= 0 &&
                cells_cover(mesh, subject->cells, stage->cells))
                PUSH(scope, studio->films, (Film){subject, i, axis_of(subject)});
    }
}

/* 0 for the leading ones, and for those that move a stage. */
static int class_of(const Film *film)
{
    return !film->subject->leading && axis_of(film->subject) < 0;
}

/* A visible displacement also moves its own stage, and is stored once. */
static bool is_repeat(const Studio *studio, const Film *film)
{
    for (const Film *other = studio->films.items; other < film; other++)
        if (other->subject == film->subject && other->stage == film->stage)
            return true;
    return false;
}

/* Every stride-th time, and the last. */
static int frame_count(int times, int stride)
{
    return 1 + (times - 1 + stride - 1) / stride;
}

/* One stride divides the other, so the mesh's shape is known at each frame of any field. */
static void choose_strides(Studio *studio)
{
    int times = studio->pictures->times.count;
    for (int class = 0, unit = 1; class < 2; unit = studio->strides[class ++]) {
        double stored = 0, read = 0;
        EACH (film, studio->films)
            if (class_of(film) == class && !film->subject->latest && !is_repeat(studio, film)) {
                stored += studio->stages.items[film->stage].surface.nodes.count;
                read += studio->pictures->mesh->nodes.count;
            }
        double max = fmin(MAX_FRAMES, fmin(MAX_VALUES[class] / stored, MAX_READ[class] / read));
        int stride = unit;
        while (stride < times && frame_count(times, stride) > max)
            stride += unit;
        studio->strides[class] = stride;
    }
}

/* Gives the least and the greatest as text. */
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

static void emit_stage(Studio *studio, const Stage *stage)
{
    Scope *scope = studio->html->scope;
    const Mesh *mesh = studio->pictures->mesh;
    const Surface *surface = &stage->surface;
    LIST(uint16_t) facets = {0};
    EACH (facet, surface->facets)
        for (int i = 0; i < 4; i++)
            PUSH(scope, facets, htole16((uint16_t)(i < 3 ? facet->corners[i] : facet->edges)));
    size_t count = (size_t)surface->nodes.count;
    uint16_t *codes = NEW(scope, uint16_t, 3 * count);
    TextList ranges = {0};
    for (int axis = 0; axis < 3; axis++) {
        EACH (node, surface->nodes)
            studio->values[*node] = axis < mesh->dimension ? mesh->nodes.items[*node].at[axis] : 0;
        PUSH(scope, ranges,
             encode(scope, studio->values, surface->nodes, codes + (size_t)axis * count));
    }
    EMIT(studio->html,
         "<template class='surface' data-nodes='%d' data-ranges='[%s]' data-values='%s' "
         "data-facets='%s'></template>",
         surface->whole_count, text_join(scope, ranges, ","),
         base64(scope, codes, 3 * count * sizeof *codes),
         base64(scope, facets.items, (size_t)facets.count * sizeof *facets.items));
}

static void emit_film(Studio *studio, const Film *film)
{
    Scope *scope = scope_child(studio->html->scope);
    const Pictures *pictures = studio->pictures;
    const Subject *subject = film->subject;
    IntList nodes = studio->stages.items[film->stage].surface.nodes;
    int last = pictures->times.count - 1, stride = studio->strides[class_of(film)];
    int frames = subject->latest ? 1 : frame_count(last + 1, stride);
    size_t size = (size_t)frames * (size_t)nodes.count;
    uint16_t *codes = NEW(scope, uint16_t, size);
    TextList times = {0}, ranges = {0};
    for (int frame = 0; frame < frames; frame++) {
        int time = frame == frames - 1 ? last : frame * stride;
        if (!subject->latest &&
            !field_file_read(pictures->file, time, subject->number, studio->values))
            break;
        PUSH(scope, times, text_format(scope, "%.10g", pictures->times.items[time]));
        PUSH(scope, ranges,
             encode(scope, subject->latest ? subject->latest : studio->values, nodes,
                    codes + (size_t)frame * (size_t)nodes.count));
    }
    if (times.count == frames)
        EMIT(studio->html,
             "<template class='film' data-name='%s' data-unit='%s' data-surface='%d' "
             "data-axis='%d'%s data-times='[%s]' data-ranges='[%s]' data-values='%s'></template>",
             escape_xml(scope, subject->name), escape_xml(scope, subject->unit), film->stage,
             axis_of(subject), film->axis < 0 ? "" : " hidden", text_join(scope, times, ","),
             text_join(scope, ranges, ","), base64(scope, codes, size * sizeof *codes));
    scope_free(scope);
}

void pictures_emit(Html *html, const Pictures *pictures)
{
    if (!pictures->times.count || !pictures->subjects.count)
        return;
    Studio studio = {html, pictures,
                     .values = NEW(html->scope, double, pictures->mesh->nodes.count)};
    choose_films(&studio);
    choose_strides(&studio);
    EMIT(html, "<div class='viewer' data-dimension='%d' data-times='%d'>",
         pictures->mesh->dimension, pictures->times.count);
    EMIT(html, "%s", embedded_find("src/report/pictures/viewer.html")->text);
    EACH (stage, studio.stages)
        emit_stage(&studio, stage);
    EACH (film, studio.films)
        if (!is_repeat(&studio, film))
            emit_film(&studio, film);
    EMIT(html, "</div>");
    if (studio.left_out)
        html_paragraph(
            html, "note",
            text_format(html->scope, "The page has no room for %d more fields.", studio.left_out));
}
