// The decoders work on LLRs in fixed point, so every processor gives the same result.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace jscd {

constexpr int kUnitsPerNat = 16;
constexpr int kChannelLimit = 255;
constexpr int kPriorLimit = 511;

// NaN is an erasure.
inline int16_t quantise(float llr, int limit, int units_per_nat = kUnitsPerNat) {
  const float bound = limit;
  float scaled = llr == llr ? llr * units_per_nat : 0.0F;
  scaled = scaled < bound ? scaled : bound;
  scaled = scaled > -bound ? scaled : -bound;
  return static_cast<int16_t>(static_cast<int>(scaled + std::copysign(0.5F, scaled)));
}

}  // namespace jscd
