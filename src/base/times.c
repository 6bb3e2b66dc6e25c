#include "base/times.h"

double time_rounded(double time)
{
    if (time == 0)
        return 0;
    double digits = 11 - floor(log10(fabs(time))), scale = pow(10, fabs(digits));
    return digits >= 0 ? round(time * scale) / scale : round(time / scale) * scale;
}
