#include "analog/mixing.h"

#include <array>
#include <cmath>

#include "random.h"

namespace jscd::analog {
namespace {

constexpr size_t kBlock = 256;

void flip_signs(float* values, size_t count) {
  Random random(count);
  uint64_t signs = 0;
  for (size_t i = 0; i < count; ++i, signs >>= 1) {
    if (i % 64 == 0) signs = random.next();
    values[i] *= 2 * int(signs & 1) - 1;
  }
}

void hadamard(float* block, size_t size) {
  for (size_t half = 1; half < size; half *= 2) {
    for (float* low = block; low < block + size; low += 2 * half) {
      for (size_t i = 0; i < half; ++i) {
        const float sum = low[i] + low[half + i];
        low[half + i] = low[i] - low[half + i];
        low[i] = sum;
      }
    }
  }
  const float gain = 1 / std::sqrt(float(size));
  for (size_t i = 0; i < size; ++i) block[i] *= gain;
}

}  // namespace

void rank(const uint8_t* classes, size_t size, size_t count, uint32_t* places) {
  std::array<size_t, 256> next{};
  for (size_t i = 0; i < size; ++i) ++next[classes[i]];
  size_t before = 0;
  for (auto each = next.rbegin(); each != next.rend(); ++each)
    before += std::exchange(*each, before);
  for (size_t i = 0; i < size; ++i) {
    if (size_t& place = next[classes[i]]; place < count) places[place++] = i;
  }
}

void mix(float* values, size_t count, bool undo) {
  if (!undo) flip_signs(values, count);
  for (size_t at = 0, size = kBlock; at < count; at += size) {
    while (at + size > count) size /= 2;
    hadamard(values + at, size);
  }
  if (undo) flip_signs(values, count);
}

}  // namespace jscd::analog
