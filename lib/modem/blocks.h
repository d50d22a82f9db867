// Sums over one block of symbols, and statistics over a frame's blocks.
#pragma once

#include <algorithm>
#include <vector>

#include "modem/sampler.h"

namespace jscd::modem {

// Blocks on either side, for a mean over a stretch.
constexpr ptrdiff_t kNear = 4;
constexpr float kTiny = 1e-9F, kRootHalf = 0.70710678F;

inline float power_of(Complex value) {
  return value.real() * value.real() + value.imag() * value.imag();
}

// Sum of a conj(b) over one block. Separate partial sums let the compiler use vectors.
inline Complex correlate(const Complex* a, const Complex* b) {
  constexpr int kWays = 8;
  const float *x = reinterpret_cast<const float*>(a), *y = reinterpret_cast<const float*>(b);
  float straight[kWays] = {}, crossed[kWays] = {};
  for (int at = 0; at < 2 * kBlock; at += kWays) {
    for (int i = 0; i < kWays; ++i) {
      straight[i] += x[at + i] * y[at + i];
      crossed[i] += x[at + (i ^ 1)] * y[at + i];
    }
  }
  Complex sum = 0;
  for (int i = 0; i < kWays; i += 2)
    sum += Complex(straight[i] + straight[i + 1], crossed[i] - crossed[i + 1]);
  return sum;
}

inline float energy(const Complex* block) { return correlate(block, block).real(); }

// Zero if there are no values.
inline float quantile(std::vector<float> values, float share) {
  if (values.empty()) return 0;
  const auto place = values.begin() + ptrdiff_t(share * (values.size() - 1));
  std::nth_element(values.begin(), place, values.end());
  return *place;
}

// The same among the blocks in which anything was heard.
inline float quantile_of_positive(std::vector<float> values, float share) {
  values.erase(std::remove_if(values.begin(), values.end(), [](float v) { return !(v > 0); }),
               values.end());
  return quantile(std::move(values), share);
}

}  // namespace jscd::modem
