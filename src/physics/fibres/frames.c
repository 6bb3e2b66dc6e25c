#include "physics/fibres/frames.h"

#include "mesh/vectors.h"

static Point unit_or(Point vector, Point otherwise)
{
    double length = vector_length(vector);
    return length > 1e-150 ? vector_scaled(1 / length, vector) : otherwise;
}

/* The direction of a vector's part across a unit vector. Where there is none, as at the apex, any
 * direction across it stands in. */
static Point across(Point vector, Point unit)
{
    Point part = vector_plus(vector, -vector_dot(vector, unit), unit);
    if (vector_length(part) <= fmax(1e-6 * vector_length(vector), 1e-150))
        part = vector_cross(unit, fabs(unit.at[0]) < 0.5 ? (Point){{1, 0, 0}} : (Point){{0, 1, 0}});
    return unit_or(part, unit);
}

typedef struct {
    double cosine, sine;
} Rotation;

static Rotation rotation_by(double angle)
{
    return angle == 0 ? (Rotation){1, 0} : (Rotation){cos(angle), sin(angle)};
}

/* Rotates a vector towards another at right angles to it. */
static Point turned(Point from, Point towards, Rotation rotation)
{
    return vector_plus(vector_scaled(rotation.cosine, from), rotation.sine, towards);
}

/* Turns the circumferential direction by the helix angle, and then the sheet about it. */
static Frame frame_at(Point upward, Point outward, FibreAngles angles)
{
    Point fibre = turned(vector_cross(upward, outward), upward, rotation_by(angles.helix));
    Point sheet = turned(outward, vector_cross(outward, fibre), rotation_by(angles.tilt));
    return (Frame){fibre, sheet, vector_cross(fibre, sheet)};
}

static FibreAngles combined(double weight_a, FibreAngles a, double weight_b, FibreAngles b)
{
    return (FibreAngles){weight_a * a.helix + weight_b * b.helix,
                         weight_a * a.tilt + weight_b * b.tilt};
}

static double clamped(double value)
{
    return fmin(fmax(value, 0), 1);
}

Frame frame_by_rossi(WallAngles angles, Potential epi, Point axis)
{
    Point outward = unit_or(epi.gradient, (Point){{0, 0, 1}});
    double depth = clamped(epi.value);
    return frame_at(across(axis, outward), outward,
                    combined(1 - depth, angles.endo, depth, angles.epi));
}

/* Turns a frame part of the way to another, by the smallest rotation that brings its axes, which
 * have no sign, on to the other's. That is Bayer's "bislerp", and never more than 120 degrees. */
static Frame blended(Frame from, Frame to, double part)
{
    Point own[3] = {from.fibre, from.sheet, from.normal},
          other[3] = {to.fibre, to.sheet, to.normal};
    static const double SIGNS[4][3] = {{1, 1, 1}, {1, -1, -1}, {-1, 1, -1}, {-1, -1, 1}};
    double trace = -INFINITY;
    const double *signs = SIGNS[0];
    for (int choice = 0; choice < 4; choice++) {
        double sum = 0;
        for (int i = 0; i < 3; i++)
            sum += SIGNS[choice][i] * vector_dot(own[i], other[i]);
        if (sum > trace) {
            trace = sum;
            signs = SIGNS[choice];
        }
    }
    Point sine = {{0}}; /* of the angle, along the axis of rotation */
    for (int i = 0; i < 3; i++)
        sine = vector_plus(sine, signs[i] / 2, vector_cross(own[i], other[i]));
    double angle = part * atan2(vector_length(sine), (trace - 1) / 2);
    Point axis = unit_or(sine, from.fibre);
    /* Rodrigues' formula. */
    Rotation rotation = rotation_by(angle);
    for (int i = 0; i < 3; i++)
        own[i] = vector_plus(turned(own[i], vector_cross(axis, own[i]), rotation),
                             (1 - rotation.cosine) * vector_dot(axis, own[i]), axis);
    return (Frame){own[0], own[1], own[2]};
}

/* The paper gives the two endocardial frames the septal angles alone. Its last blend then makes the
 * angle in a free wall quadratic in the depth, and makes it jump if it turns by over 90 degrees.
 * Here they turn with the depth too, so that all three frames agree in a free wall. */
Frame frame_by_bayer(WallAngles angles, Potential epi, Potential rv, Point axis)
{
    Point upward = unit_or(axis, (Point){{0, 0, 1}});
    double depth = clamped(epi.value), right = depth < 1 ? clamped(rv.value / (1 - depth)) : 0;
    double septal = (1 - depth) * (1 - 2 * right);
    Frame lv_frame = frame_at(upward, across(vector_plus(epi.gradient, 1, rv.gradient), upward),
                              combined(septal, angles.endo, depth, angles.epi));
    if (rv.value == 0 && vector_dot(rv.gradient, rv.gradient) == 0)
        return lv_frame;
    Frame rv_frame = frame_at(upward, across(rv.gradient, upward),
                              combined(septal, angles.endo, -depth, angles.epi));
    Frame epi_frame = frame_at(upward, across(epi.gradient, upward),
                               combined(1 - depth, angles.endo, depth, angles.epi));
    return blended(blended(lv_frame, rv_frame, right), epi_frame, depth);
}
