// The generator behind everything that sender and receiver must shuffle alike.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>

namespace jscd {

// SplitMix64.
class Random {
 public:
  explicit Random(uint64_t seed) : state_(seed) {}

  uint64_t next() {
    uint64_t z = state_ += 0x9E3779B97F4A7C15;
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
    z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
    return z ^ (z >> 31);
  }

  uint32_t below(uint32_t bound) { return ((next() >> 32) * bound) >> 32; }

 private:
  uint64_t state_;
};

inline void fill_permutation(uint32_t* order, size_t size, uint64_t seed) {
  Random random(seed);
  for (size_t i = 0; i < size; ++i) {
    order[i] = i;
    std::swap(order[i], order[random.below(i + 1)]);
  }
}

}  // namespace jscd
