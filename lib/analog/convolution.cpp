#include "analog/convolution.h"

#include <algorithm>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "analog/convolution.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace jscd::analog::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// Six pixels by two vectors of outputs keep twelve of AVX2's sixteen registers busy.
constexpr size_t kPixels = 6, kLanes = HWY_MIN(kOutputBlock / 2, HWY_LANES(float));
constexpr hn::CappedTag<float, kLanes> kTag;

// `weights` are those of 2 kLanes outputs alone.
HWY_INLINE void block(const Convolution& shape, const float* const* lines, size_t col,
                      const float* weights, float* result) {
  const size_t inputs = shape.inputs, taps = shape.side * inputs;
  const float* biases = weights + shape.side * taps * 2 * kLanes;
  hn::Vec<decltype(kTag)> low[kPixels], high[kPixels];
  for (size_t i = 0; i < kPixels; ++i)
    low[i] = hn::LoadU(kTag, biases), high[i] = hn::LoadU(kTag, biases + kLanes);
  for (int line = 0; line < shape.side; ++line) {
    const float* from = lines[line] + col * inputs;
    for (size_t tap = 0; tap < taps; ++tap, weights += 2 * kLanes) {
      const auto first = hn::LoadU(kTag, weights), second = hn::LoadU(kTag, weights + kLanes);
#pragma GCC unroll 6
      for (size_t i = 0; i < kPixels; ++i) {
        const auto value = hn::Set(kTag, from[i * inputs + tap]);
        low[i] = hn::MulAdd(value, first, low[i]);
        high[i] = hn::MulAdd(value, second, high[i]);
      }
    }
  }
#pragma GCC unroll 6
  for (size_t i = 0; i < kPixels; ++i) {
    if (col + i >= size_t(shape.cols)) break;
    hn::StoreU(low[i], kTag, result + (col + i) * shape.outputs);
    hn::StoreU(high[i], kTag, result + (col + i) * shape.outputs + kLanes);
  }
}

void convolve_rows(const Convolution& shape, const float* image, const float* weights, bool rectify,
                   float* result) {
  const size_t width = size_t(shape.cols) * shape.inputs,
               padded = width + (kPixels + 2) * shape.inputs;
  const size_t depth = size_t(shape.side) * shape.side * shape.inputs + 1, margin = shape.side / 2;
  std::vector<float> ring(shape.side * padded), grouped;
  for (int first = 0; first < shape.outputs; first += 2 * kLanes) {
    for (size_t i = 0; i < depth; ++i) {
      const float* from = weights + i * shape.outputs + first;
      grouped.insert(grouped.end(), from, from + 2 * kLanes);
    }
  }
  const float least = rectify ? 0 : -hwy::HighestValue<float>();
  const auto slot = [&](int row) { return &ring[(row + shape.side) % shape.side * padded]; };
  const auto fetch = [&](int row) {
    float* to = slot(row) + margin * shape.inputs;
    if (row == shape.rows) return void(std::fill_n(to, width, 0));
    for (size_t i = 0; i < width; ++i) to[i] = std::max(image[row * width + i], least);
  };
  if (margin) fetch(0);
  for (int row = 0; row < shape.rows; ++row, result += size_t(shape.cols) * shape.outputs) {
    fetch(row + margin);
    const float* lines[] = {slot(row - margin), slot(row), slot(row + 1)};
    for (int first = 0; first < shape.outputs; first += 2 * kLanes) {
      for (int col = 0; col < shape.cols; col += kPixels)
        block(shape, lines, col, &grouped[first * depth], result + first);
    }
  }
}

}  // namespace jscd::analog::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace jscd::analog {

HWY_EXPORT(convolve_rows);

void convolve(const Convolution& shape, const float* image, const float* weights, bool rectify,
              float* result) {
  if (shape.rows && shape.cols)
    HWY_DYNAMIC_DISPATCH(convolve_rows)(shape, image, weights, rectify, result);
}

}  // namespace jscd::analog
#endif
