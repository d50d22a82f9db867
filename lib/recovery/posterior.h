// The mean of a scalar-quantised value, given its bits' probabilities and a Student-t prior.
#pragma once

#include <cstddef>
#include <vector>

namespace jscd {

constexpr int kMostWordBits = 10;

struct Words {
  const float* ones;    // count x bits chances of a 1, the most significant bit first
  const float* values;  // of each of the 2^bits codewords
  size_t count;
  int bits;
};

// `deviations` gets each value's expected distance from its prior's centre.
void posterior_means(const Words& words, const float* centres, const float* scales, float* means,
                     float* deviations);

struct Plane {
  const float* first;
  ptrdiff_t stride;
};

// The linear prediction that centres the priors.
void add_planes(const std::vector<Plane>& planes, const float* gains, ptrdiff_t rows,
                ptrdiff_t cols, float* sum);

}  // namespace jscd
