// An interleaver that steps through a stream by the golden section of its length, so that any
// unbroken piece of what is sent is spread evenly over the source.
#pragma once

#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>

namespace jscd {

// The x for which step x = 1 modulo size, by Euclid's algorithm.
inline size_t inverse_step(int64_t step, int64_t size) {
  int64_t remainder = size, factor = 0, next_factor = 1;
  while (step > 0) {
    const int64_t quotient = remainder / step;
    remainder = std::exchange(step, remainder - quotient * step);
    factor = std::exchange(next_factor, factor - quotient * next_factor);
  }
  return factor < 0 ? factor + size : factor;
}

// Items `first` to `first` + `count` of the result.
template <class T>
void scatter(const T* from, size_t size, bool undo, size_t first, size_t count, T* to) {
  if (size == 0) return;
  size_t step = uint64_t(size) * 2654435769 >> 32;
  while (std::gcd(step, size) != 1) ++step;
  // Scattered reads are much quicker than scattered writes.
  if (undo) step = inverse_step(step, size);
  for (size_t at = 0, source = uint64_t(first) * step % size; at < count; ++at) {
    to[at] = from[source];
    source += step;
    source -= source >= size ? size : 0;
  }
}

}  // namespace jscd
