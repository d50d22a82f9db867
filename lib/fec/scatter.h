// An interleaver that steps through a stream by the golden section of its length, so that any
// unbroken piece of what is sent is spread evenly over the source.
#pragma once

#include <cstddef>
#include <cstdint>
#include <numeric>

namespace jscd {

template <class T>
void scatter(const T* from, size_t size, bool undo, T* to) {
  size_t step = uint64_t(size) * 2654435769 >> 32;
  while (size > 0 && std::gcd(step, size) != 1) ++step;
  for (size_t sent = 0, source = 0; sent < size; ++sent) {
    to[undo ? source : sent] = from[undo ? sent : source];
    source += step;
    source -= source >= size ? size : 0;
  }
}

}  // namespace jscd
