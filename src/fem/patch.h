/* Elements that share their reference points and their fields, in batches of LANES. An element is a
 * cell, one of its sides, or a face between two cells. */
#ifndef FEM_PATCH_H
#define FEM_PATCH_H

#include "expr/kernel.h"
#include "fem/layout.h"

/* One component of a field, in the element's cell (side 0) or in the cell across (side 1). */
typedef struct {
    const Space *space;
    int side, component;
} Channel;
typedef LIST(Channel) ChannelList;

static inline const Expr *channel_slots(Channel channel, int order)
{
    return channel.space->field->jets[channel.side][channel.component][order];
}

static inline FieldKind channel_kind(Channel channel)
{
    return channel.space->field->kind;
}

typedef struct {
    const Layout *layout;
    Measure measure;
    ChannelList channels; /* in the order of y */
    FaceList elements;    /* all of one class, and with one side number */
    int batches;
    Shape shapes[2];
    Rule rules[2];   /* the points as each of the two cells sees them */
    int *starts;     /* an element's unknowns of channel c are starts[c] to starts[c + 1] - 1 */
    int reduced;     /* how many of an element's unknowns are not local, */
    int coupled;     /* are not pointwise, */
    int size;        /* and how many it has */
    int *unknowns;   /* [batch][size][lane]; spare lanes repeat the last element */
    Lanes *geometry; /* [batch][point][symbol] */
    int geometry_width;
} Patch;
typedef LIST(Patch *) PatchList;

/* The symbols of a patch's geometry, in their order. */
ExprList geometry_symbols(Scope *scope, const Problem *problem, Measure measure);

/* Elements of one class, in as many patches as they need. There is a rule for each shape, of which
 * a face takes that of its own. */
PatchList patches_new(Scope *scope, const Layout *layout, Measure measure, ChannelList channels,
                      FaceList elements, const Rule *rules);

static inline int patch_lanes(const Patch *patch, int batch)
{
    int left = patch->elements.count - batch * LANES;
    return left < LANES ? left : LANES;
}

static inline const int *patch_unknowns(const Patch *patch, int batch, int local)
{
    return patch->unknowns + ((size_t)batch * (size_t)patch->size + (size_t)local) * LANES;
}

static inline Lanes *patch_geometry(const Patch *patch, int batch)
{
    return patch->geometry +
           (size_t)batch * (size_t)patch->rules[0].count * (size_t)patch->geometry_width;
}

/* Between a vector and the unknowns `from` to `to` - 1 of a batch. Scattering adds. */
void patch_gather(const Patch *patch, int batch, int from, int to, const double *vector,
                  Lanes *local);
void patch_scatter(const Patch *patch, int batch, int from, int to, const Lanes *local,
                   double *vector);

/* The first entries of the geometry at a point are the weight and the position. */
enum { GEOMETRY_WEIGHT, GEOMETRY_POSITION };

#endif
