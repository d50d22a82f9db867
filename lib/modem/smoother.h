// The channel's gain over a frame, from a noisy measurement in each block.
#pragma once

#include <vector>

#include "modem/sampler.h"

namespace jscd::modem {

struct Gains {
  std::vector<Complex> best;
  std::vector<Complex> foretold;  // from the other blocks alone, so each block can be tested on it
};

// `sums` are each block's correlations with `counts` symbols of unit power. The window is the one
// that best predicts each block from the others: long in steady noise, short in fading.
Gains smooth_gains(const std::vector<Complex>& sums, const std::vector<float>& counts);

}  // namespace jscd::modem
