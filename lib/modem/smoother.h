// The channel's gain over a frame, from a noisy measurement in each block.
#pragma once

#include <vector>

#include "modem/sampler.h"

namespace jscd::modem {

// `sums` are each block's correlations with `counts` symbols of unit power. The window is the one
// that best predicts each block from the others: long in steady noise, short in fading.
std::vector<Complex> smooth_gains(const std::vector<Complex>& sums,
                                  const std::vector<float>& counts);

}  // namespace jscd::modem
