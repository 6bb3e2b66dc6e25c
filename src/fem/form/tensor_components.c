#include "fem/form/tensor_components.h"

int component_count(ValueType type, int dimension)
{
    if (type == TENSOR)
        return dimension * (dimension + 1) / 2;
    return type == VECTOR ? dimension : 1;
}

int component_index(ValueType type, int dimension, int component)
{
    static const int diagonal[] = {0, 4, 8};     /* xx, yy, zz */
    static const int off_diagonal[] = {1, 5, 2}; /* xy, yz, xz */
    if (type != TENSOR)
        return component;
    return component < dimension ? diagonal[component] : off_diagonal[component - dimension];
}

const char *component_suffix(ValueType type, int index)
{
    static const char *const vector[] = {"_x", "_y", "_z"};
    static const char *const tensor[] = {"_xx", "_xy", "_xz", "_yx", "_yy",
                                         "_yz", "_zx", "_zy", "_zz"};
    if (type == SCALAR)
        return "";
    return type == VECTOR ? vector[index] : tensor[index];
}

int tensor_entry_count(int dimension)
{
    return 3 + dimension * (dimension - 1) / 2;
}

int tensor_entry(int number)
{
    return component_index(TENSOR, 3, number);
}
