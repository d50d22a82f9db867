// Pixels to CDF 9/7 coefficients and back. Both transforms, colour and wavelet, are close enough
// to orthonormal that squared error is the same on either side.
#pragma once

#include <cstdint>

#include "source/pyramid.h"

namespace jscd {

void analyse(const Pyramid& pyramid, const uint8_t* pixels, float* coefficients);

// Overwrites the coefficients.
void synthesise(const Pyramid& pyramid, float* coefficients, uint8_t* pixels);

// Multiplies the three planes of `size` values by a 3x3 matrix, in place.
void turn_colours(float* planes, size_t size, const float* matrix);

// The sum of a row's squares. Plans depend on how it rounds, so its order is fixed.
float energy_of(const float* row, size_t count);

}  // namespace jscd
