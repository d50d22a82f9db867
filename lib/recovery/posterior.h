// The mean of a scalar-quantised value, given its bits' LLRs and a Student-t prior.
#pragma once

#include <cstddef>

namespace jscd {

constexpr int kMostWordBits = 10;

struct Words {
  const float* llrs;    // count x bits
  const float* values;  // of each of the 2^bits codewords
  size_t count;
  int bits;
};

// `deviations` gets each value's expected distance from its prior's centre.
void posterior_means(const Words& words, const float* centres, const float* scales, float* means,
                     float* deviations);

}  // namespace jscd
