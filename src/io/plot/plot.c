#include "io/plot/plot.h"

#include <math.h>

#include "base/text.h"
#include "io/output.h"
#include "io/plot/markup.h"

/* In pixels. */
enum {
    LEFT = 72,
    TOP = 14,
    WIDTH = 400,
    HEIGHT = 360,
    COMPACT_HEIGHT = 200,
    BELOW = 50,
    LEGEND_ROW = 19,
    LETTER = 8
};

/* The width of a slope's triangle and the distance to the next, as fractions of the x axis. */
static const double SLOPE_WIDTH = 0.14, SLOPE_PITCH = 0.22;

/* Okabe and Ito's colours, which stay apart for colour-blind readers. */
static const char *const colours[] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                      "#e69f00", "#56b4e9", "#000000"};
/* A circle, a square, two triangles and a diamond, each drawn from its centre. */
static const char *const markers[] = {"m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0z",
                                      "m-3-3h6v6h-6z", "m0-4.5l4 7h-8z", "m0 4.5l4-7h-8z",
                                      "m0-4.5l4.5 4.5l-4.5 4.5l-4.5-4.5z"};

/* A coordinate is the value, or on a logarithmic axis its logarithm. */
typedef struct {
    bool logarithmic, counts, upright;
    int length;
    double low, high;
} Scale;

typedef struct {
    Scope *scope;
    const Plot *plot;
    Scale x, y;
    double slope_base; /* the y coordinate on which the triangles stand */
    TextList lines;
} Canvas;

#define DRAW(canvas, ...)                                                                          \
    PUSH((canvas)->scope, (canvas)->lines, text_format((canvas)->scope, __VA_ARGS__))

static double pixel(const Scale *scale, double coordinate)
{
    double fraction = (coordinate - scale->low) / (scale->high - scale->low);
    return scale->upright ? TOP + scale->length * (1 - fraction) : LEFT + scale->length * fraction;
}

static bool locate(const Canvas *canvas, const Curve *curve, int i, double *x, double *y)
{
    if (i < 0 || i >= curve->x.count)
        return false;
    *x = canvas->x.logarithmic ? log10(curve->x.items[i]) : curve->x.items[i];
    *y = canvas->y.logarithmic ? log10(curve->y.items[i]) : curve->y.items[i];
    return isfinite(*x) && isfinite(*y);
}

static void include(Scale *scale, double coordinate)
{
    scale->low = fmin(scale->low, coordinate);
    scale->high = fmax(scale->high, coordinate);
}

static void add_margins(Scale *scale)
{
    if (scale->counts) {
        include(scale, 0);
        include(scale, 1);
    }
    if (scale->low > scale->high)
        scale->low = scale->high = 0;
    double range = scale->high - scale->low, size = fmax(fabs(scale->low), fabs(scale->high));
    double margin = 0.05 * range;
    if (scale->logarithmic)
        margin = fmax(margin, (0.5 - range) / 2); /* so that a labelled tick falls within */
    else if (range <= 1e-9 * size)
        margin = size > 0 ? 0.1 * size : 1;
    scale->low -= margin;
    scale->high += margin;
}

/* The x coordinates of a triangle. They stand in a row from the right, where errors are largest.
 */
static void slope_span(const Canvas *canvas, int index, double *left, double *right)
{
    double range = canvas->x.high - canvas->x.low;
    *right = canvas->x.high - (0.07 + index * SLOPE_PITCH) * range;
    *left = *right - SLOPE_WIDTH * range;
}

/* The lowest end of any segment that reaches beyond an x coordinate. */
static double lowest_beyond(const Canvas *canvas, double from)
{
    double lowest = INFINITY, x, y, other_x, other_y;
    EACH (curve, canvas->plot->curves)
        for (int i = 0; i < curve->x.count; i++)
            for (int other = i - 1; other <= i + 1; other++)
                if (locate(canvas, curve, i, &x, &y) &&
                    locate(canvas, curve, other, &other_x, &other_y) && other_x >= from)
                    lowest = fmin(lowest, y);
    return lowest;
}

static int slope_count(const Canvas *canvas)
{
    bool drawn = canvas->x.logarithmic && canvas->y.logarithmic;
    return drawn ? (int)fmin(canvas->plot->slopes.count, 1 / SLOPE_PITCH) : 0;
}

static void fit_scales(Canvas *canvas)
{
    double x, y, left, right;
    EACH (curve, canvas->plot->curves)
        for (int i = 0; i < curve->x.count; i++)
            if (locate(canvas, curve, i, &x, &y)) {
                include(&canvas->x, x);
                include(&canvas->y, y);
            }
    add_margins(&canvas->x);
    canvas->slope_base = isfinite(canvas->y.low) ? canvas->y.low : 0;
    for (int i = 0; i < slope_count(canvas); i++) {
        slope_span(canvas, i, &left, &right);
        double rise = canvas->plot->slopes.items[i] * (right - left);
        canvas->slope_base = fmin(canvas->slope_base, lowest_beyond(canvas, left) - rise);
        include(&canvas->y, canvas->slope_base);
        include(&canvas->y, canvas->slope_base + rise);
    }
    add_margins(&canvas->y);
}

/* One with a label has a grid line too. */
static void draw_tick(Canvas *canvas, const Scale *scale, double coordinate, const char *label)
{
    if (coordinate < scale->low || coordinate > scale->high)
        return;
    double at = pixel(scale, coordinate);
    double x = scale->upright ? LEFT : at, y = scale->upright ? at : TOP + canvas->y.length;
    const char *inwards = scale->upright ? "h" : "v-";
    if (label) {
        DRAW(canvas, "<path d='M%.2f %.2f%s%d' stroke='#e4e4e4'/>", x, y, inwards,
             scale->upright ? WIDTH : canvas->y.length);
        DRAW(canvas, "<text x='%.2f' y='%.2f' text-anchor='%s'>%s</text>",
             x - (scale->upright ? 6 : 0), y + (scale->upright ? 4 : 19),
             scale->upright ? "end" : "middle", label);
    }
    DRAW(canvas, "<path d='M%.2f %.2f%s%d' stroke='#000'/>", x, y, inwards, label ? 6 : 3);
}

static const char *minus(double value)
{
    return value < 0 ? "&#8722;" : "";
}

static void draw_decades(Canvas *canvas, const Scale *scale)
{
    double range = scale->high - scale->low;
    int stride = (int)ceil(range / 10);
    for (int power = (int)floor(scale->low); power <= (int)scale->high; power++)
        for (int digit = 1; digit < (stride == 1 ? 10 : 2); digit++) {
            const char *label = NULL;
            if (range < 2 && (digit == 1 || digit == 2 || digit == 5))
                label = text_format(canvas->scope, "%g", digit * pow(10, power));
            else if (digit == 1 && power % stride == 0)
                label = text_format(canvas->scope, "10<tspan dy='-5' font-size='10'>%s%g</tspan>",
                                    minus(power), fabs((double)power));
            draw_tick(canvas, scale, power + log10(digit), label);
        }
}

/* At multiples of 1, 2 or 5 times a power of ten. */
static void draw_even_ticks(Canvas *canvas, const Scale *scale)
{
    enum { MAX_TICKS = 8 };
    double min = (scale->high - scale->low) / (MAX_TICKS - 1);
    double step = pow(10, floor(log10(min)));
    step *= min <= 2 * step ? 2 : min <= 5 * step ? 5 : 10;
    step = scale->counts ? fmax(step, 1) : step;
    for (int i = 0; i < MAX_TICKS; i++) {
        double value = (ceil(scale->low / step) + i) * step;
        draw_tick(canvas, scale, value,
                  text_format(canvas->scope, "%s%.11g", minus(value), fabs(value)));
    }
}

static void draw_axes(Canvas *canvas)
{
    (canvas->x.logarithmic ? draw_decades : draw_even_ticks)(canvas, &canvas->x);
    (canvas->y.logarithmic ? draw_decades : draw_even_ticks)(canvas, &canvas->y);
    DRAW(canvas, "<rect x='%d' y='%d' width='%d' height='%d' fill='none' stroke='#000'/>", LEFT,
         TOP, WIDTH, canvas->y.length);
    DRAW(canvas, "<text x='%d' y='%d' text-anchor='middle'>%s</text>", LEFT + WIDTH / 2,
         TOP + canvas->y.length + BELOW - 9, escape_xml(canvas->scope, canvas->plot->x.label));
    if (!canvas->plot->compact)
        DRAW(canvas,
             "<text transform='translate(16 %d) rotate(-90)' text-anchor='middle'>%s</text>",
             TOP + HEIGHT / 2, escape_xml(canvas->scope, canvas->plot->y.label));
}

static void draw_slopes(Canvas *canvas)
{
    for (int i = 0; i < slope_count(canvas); i++) {
        double left, right, slope = canvas->plot->slopes.items[i];
        slope_span(canvas, i, &left, &right);
        double base = pixel(&canvas->y, canvas->slope_base), x = pixel(&canvas->x, right);
        double top = pixel(&canvas->y, canvas->slope_base + slope * (right - left));
        DRAW(canvas, "<path class='slope' d='M%.2f %.2fH%.2fV%.2fz' fill='#f2f2f2' stroke='#555'/>",
             pixel(&canvas->x, left), base, x, top);
        DRAW(canvas, "<text x='%.2f' y='%.2f' fill='#333'>%g</text>", x + 4, (base + top) / 2 + 4,
             slope);
    }
}

static void draw_line(Canvas *canvas, const Curve *curve, const char *class, const char *path)
{
    DRAW(canvas,
         "<path class='%s' d='%s' fill='none' stroke='%s' stroke-width='1.5'%s "
         "data-label='%s'/>",
         class, path, colours[curve->family % COUNT(colours)],
         curve->dashed ? " stroke-dasharray='6 3'" : "", escape_xml(canvas->scope, curve->label));
}

static void draw_marker(Canvas *canvas, const Curve *curve, double x, double y)
{
    const char *colour = colours[curve->family % COUNT(colours)];
    if (curve->marked)
        DRAW(canvas, "<path d='M%.2f %.2f%s' fill='%s' stroke='%s' stroke-width='1.2'/>", x, y,
             markers[curve->family % COUNT(markers)], curve->dashed ? "#fff" : colour, colour);
}

static void draw_curve(Canvas *canvas, const Curve *curve)
{
    TextList moves = {0};
    double x, y;
    for (int i = 0; i < curve->x.count; i++) {
        bool joined = locate(canvas, curve, i - 1, &x, &y);
        if (locate(canvas, curve, i, &x, &y))
            PUSH(canvas->scope, moves,
                 text_format(canvas->scope, "%c%.2f %.2f", joined ? 'L' : 'M', pixel(&canvas->x, x),
                             pixel(&canvas->y, y)));
    }
    draw_line(canvas, curve, "curve", text_join(canvas->scope, moves, ""));
    for (int i = 0; i < curve->x.count; i++)
        if (locate(canvas, curve, i, &x, &y))
            draw_marker(canvas, curve, pixel(&canvas->x, x), pixel(&canvas->y, y));
}

static void draw_legend_row(Canvas *canvas, const Curve *curve, int x, int y)
{
    draw_line(canvas, curve, "key", text_format(canvas->scope, "M%d %dh33", x, y));
    draw_marker(canvas, curve, x + 16.5, y);
    DRAW(canvas, "<text x='%d' y='%d'>%s</text>", x + 40, y + 4,
         escape_xml(canvas->scope, curve->label));
}

/* A column on the right, or in a compact plot rows below. Widens the picture to hold it. */
static void draw_legend(Canvas *canvas, int *width, int *height)
{
    bool below = canvas->plot->compact;
    int left = below ? LEFT : LEFT + WIDTH + 14, x = left, y = below ? *height + 8 : TOP + 8;
    EACH (curve, canvas->plot->curves) {
        int length = 46 + LETTER * utf8_count(curve->label);
        if (!*curve->label)
            continue;
        if (x > left && (!below || x + length > *width)) {
            x = left;
            y += LEGEND_ROW;
        }
        draw_legend_row(canvas, curve, x, y);
        x += length;
        *width = below || x < *width ? *width : x;
        *height = (int)fmax(*height, y + LEGEND_ROW - 8);
    }
}

static const char *scale_text(Scope *scope, const Scale *scale)
{
    return text_format(scope, "[%g,%g,%.15g,%.15g,%d]", pixel(scale, scale->low),
                       pixel(scale, scale->high), scale->low, scale->high, scale->logarithmic);
}

typedef struct {
    const char *svg;
    int width, height;
} Picture;

/* Puts the lines into an element, and frees the canvas. */
static Picture finish(Scope *scope, Canvas *canvas, const char *title, const char *attributes,
                      int width, int height)
{
    const char *svg = text_format(
        scope,
        "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' viewBox='0 0 %d %d' "
        "role='img' font-family='Helvetica, Arial, sans-serif' font-size='13'%s>\n"
        "<title>%s</title>\n<rect width='%d' height='%d' fill='#fff'/>\n%s\n</svg>\n",
        width, height, width, height, attributes, escape_xml(canvas->scope, title), width, height,
        text_join(canvas->scope, canvas->lines, "\n"));
    scope_free(canvas->scope);
    return (Picture){svg, width, height};
}

static Picture picture_of(Scope *scope, const Plot *plot)
{
    Canvas canvas = {scope_child(scope), plot,
                     .x = {plot->x.logarithmic, plot->x.counts, false, WIDTH, INFINITY, -INFINITY},
                     .y = {plot->y.logarithmic, plot->y.counts, true,
                           plot->compact ? COMPACT_HEIGHT : HEIGHT, INFINITY, -INFINITY}};
    fit_scales(&canvas);
    draw_axes(&canvas);
    draw_slopes(&canvas);
    EACH (curve, plot->curves)
        draw_curve(&canvas, curve);
    int width = LEFT + WIDTH + 14, height = TOP + canvas.y.length + BELOW;
    draw_legend(&canvas, &width, &height);
    const char *axes =
        text_format(canvas.scope, " data-across='%s' data-scales='[%s,%s]'",
                    escape_xml(canvas.scope, plot->x.label), scale_text(canvas.scope, &canvas.x),
                    scale_text(canvas.scope, &canvas.y));
    return finish(scope, &canvas, plot->title, axes, width, height);
}

const char *plot_svg(Scope *scope, const Plot *plot)
{
    return picture_of(scope, plot).svg;
}

const char *plot_stack_svg(Scope *scope, const char *title, const Plot *plots, int count)
{
    Canvas canvas = {.scope = scope_child(scope)};
    int width = 0, height = 0;
    for (int i = 0; i < count; i++) {
        Picture picture = picture_of(canvas.scope, &plots[i]);
        DRAW(&canvas, "<g transform='translate(0 %d)'>\n%s</g>", height, picture.svg);
        width = (int)fmax(width, picture.width);
        height += picture.height;
    }
    return finish(scope, &canvas, title, "", width, height).svg;
}
