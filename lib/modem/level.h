#pragma once

#include "modem/sampler.h"

namespace jscd::modem {

// Takes out the mean and scales to unit power. Values that are not finite, or absurd, count as 0.
void centre_and_level(const Complex* samples, size_t count, Complex* levelled);

}  // namespace jscd::modem
