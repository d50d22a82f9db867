// The frequency and drift at which a frame's known symbols add up best.
#pragma once

#include <vector>

#include "modem/sampler.h"

namespace jscd::modem {

// How far to look on either side of the guess.
struct Reach {
  double frequency, drift;
  double pivot;  // the time in the frame at which the frequency is best known
};

struct Peak {
  float power = 0;
  double frequency = 0, drift = 0;  // to be added to the guess, the frequency at the frame's start
};

// `sums` are each block's correlation with its known symbols. The grid is as fine as their span
// needs: it leaves them at most an eighth of a cycle out.
Peak strongest_carrier(const std::vector<Complex>& sums, const Reach& reach);

}  // namespace jscd::modem
