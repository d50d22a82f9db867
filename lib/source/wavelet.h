// Pixels to CDF 9/7 coefficients and back. Both transforms, colour and wavelet, are close enough
// to orthonormal that squared error is the same on either side.
#pragma once

#include <cstdint>

#include "source/pyramid.h"

namespace jscd {

void analyse(const Pyramid& pyramid, const uint8_t* pixels, float* coefficients);

// Overwrites the coefficients.
void synthesise(const Pyramid& pyramid, float* coefficients, uint8_t* pixels);

}  // namespace jscd
