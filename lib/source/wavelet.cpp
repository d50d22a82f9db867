#include "source/wavelet.h"

#include <vector>

namespace jscd {
namespace {

constexpr float kLifts[] = {-1.586134342F, -0.05298011854F, 0.8829110762F, 0.4435068522F};
constexpr float kLowGain = 1.149604398F, kHighGain = -1 / kLowGain;
constexpr float kMidGrey = 128;
constexpr float kRoot2 = 0.70710678F, kRoot3 = 0.57735027F, kRoot6 = 0.40824829F;  // reciprocals

void add_pairs(float* __restrict to, const float* a, const float* b, size_t count, float weight) {
  for (size_t i = 0; i < count; ++i) to[i] += weight * (a[i] + b[i]);
}

// `line` holds the even samples, then the odd ones, each `width` floats wide, so the same code
// lifts a row (width 1) and all columns at once. The ends are mirrored.
void lift(float* line, size_t length, size_t width, int stage, float weight) {
  const size_t evens = (length + 1) / 2, odds = length / 2, inner = (evens - 1) * width;
  float *even = line, *odd = line + evens * width;
  if (stage % 2 == 0) {
    add_pairs(odd, even, even + width, inner, weight);
    if (odds == evens) add_pairs(odd + inner, even + inner, even + inner, width, weight);
  } else {
    const size_t last = (odds - 1) * width;
    add_pairs(even, odd, odd, width, weight);
    add_pairs(even + width, odd, odd + width, last, weight);
    if (odds < evens) add_pairs(even + inner, odd + last, odd + last, width, weight);
  }
}

void split(float* line, size_t length, size_t width) {
  if (length < 2) return;
  for (int stage = 0; stage < 4; ++stage) lift(line, length, width, stage, kLifts[stage]);
}

void merge(float* line, size_t length, size_t width) {
  if (length < 2) return;
  for (int stage = 3; stage >= 0; --stage) lift(line, length, width, stage, -kLifts[stage]);
}

float gain(int at, int length) {
  if (length < 2) return 1;
  return at < (length + 1) / 2 ? kLowGain : kHighGain;
}

template <bool kForward>
void scale_row(const float* __restrict from, float* __restrict to, int row, Pyramid::Size size) {
  const int evens = (size.cols + 1) / 2;
  float left = gain(row, size.rows) * gain(0, size.cols);
  float right = gain(row, size.rows) * kHighGain;
  if (!kForward) left = 1 / left, right = 1 / right;
  for (int col = 0; col < evens; ++col) to[col] = from[col] * left;
  for (int col = evens; col < size.cols; ++col) to[col] = from[col] * right;
}

size_t evens_first(int at, int length) { return at / 2 + at % 2 * ((length + 1) / 2); }

void forward_level(float* plane, size_t stride, Pyramid::Size size, float* scratch) {
  const size_t cols = size.cols, evens = (cols + 1) / 2;
  for (int row = 0; row < size.rows; ++row) {
    const float* __restrict from = plane + row * stride;
    float* __restrict line = scratch + evens_first(row, size.rows) * cols;
    for (size_t i = 0; i < cols / 2; ++i) line[i] = from[2 * i], line[evens + i] = from[2 * i + 1];
    line[evens - 1] = from[2 * (evens - 1)];
    split(line, cols, 1);
  }
  split(scratch, size.rows, cols);
  for (int row = 0; row < size.rows; ++row) {
    scale_row<true>(scratch + row * cols, plane + row * stride, row, size);
  }
}

void inverse_level(float* plane, size_t stride, Pyramid::Size size, float* scratch) {
  const size_t cols = size.cols, evens = (cols + 1) / 2;
  for (int row = 0; row < size.rows; ++row) {
    scale_row<false>(plane + row * stride, scratch + row * cols, row, size);
  }
  merge(scratch, size.rows, cols);
  for (int row = 0; row < size.rows; ++row) {
    float* line = scratch + evens_first(row, size.rows) * cols;
    float* __restrict to = plane + row * stride;
    merge(line, cols, 1);
    for (size_t i = 0; i < cols / 2; ++i) to[2 * i] = line[i], to[2 * i + 1] = line[evens + i];
    to[2 * (evens - 1)] = line[evens - 1];
  }
}

uint8_t to_pixel(float value) {
  value += kMidGrey + 0.5F;
  value = value > 0 ? value : 0;
  return static_cast<int>(value < 255 ? value : 255);
}

}  // namespace

void analyse(const Pyramid& pyramid, const uint8_t* __restrict pixels,
             float* __restrict coefficients) {
  const size_t size = pyramid.plane_size();
  if (pyramid.channels() == 1) {
    for (size_t i = 0; i < size; ++i) coefficients[i] = pixels[i] - kMidGrey;
  } else {
    for (size_t i = 0; i < size; ++i) {
      const float red = pixels[3 * i], green = pixels[3 * i + 1], blue = pixels[3 * i + 2];
      coefficients[i] = (red + green + blue - 3 * kMidGrey) * kRoot3;
      coefficients[size + i] = (red - blue) * kRoot2;
      coefficients[2 * size + i] = (red - 2 * green + blue) * kRoot6;
    }
  }
  std::vector<float> scratch(size);
  for (int channel = 0; channel < pyramid.channels(); ++channel) {
    for (int level = 0; level < pyramid.levels(); ++level) {
      forward_level(coefficients + channel * size, pyramid.cols(), pyramid.size_at(level),
                    scratch.data());
    }
  }
}

void synthesise(const Pyramid& pyramid, float* __restrict coefficients,
                uint8_t* __restrict pixels) {
  const size_t size = pyramid.plane_size();
  std::vector<float> scratch(size);
  for (int channel = 0; channel < pyramid.channels(); ++channel) {
    for (int level = pyramid.levels() - 1; level >= 0; --level) {
      inverse_level(coefficients + channel * size, pyramid.cols(), pyramid.size_at(level),
                    scratch.data());
    }
  }
  if (pyramid.channels() == 1) {
    for (size_t i = 0; i < size; ++i) pixels[i] = to_pixel(coefficients[i]);
    return;
  }
  for (size_t i = 0; i < size; ++i) {
    const float grey = coefficients[i] * kRoot3, warm = coefficients[size + i] * kRoot2;
    const float purple = coefficients[2 * size + i] * kRoot6;
    pixels[3 * i] = to_pixel(grey + warm + purple);
    pixels[3 * i + 1] = to_pixel(grey - 2 * purple);
    pixels[3 * i + 2] = to_pixel(grey - warm + purple);
  }
}

float energy_of(const float* row, size_t count) {
  constexpr size_t kWays = 4, kRun = 16;
  float sums[kWays] = {};
  size_t at = 0;
  for (; at + kRun <= count; at += kRun) {
    for (size_t back = kWays; back <= kRun; back += kWays) {
      const float* some = row + at + kRun - back;
      for (size_t i = 0; i < kWays; ++i) sums[i] += some[i] * some[i];
    }
  }
  for (; at < count; ++at) sums[at % kWays] += row[at] * row[at];
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

void turn_colours(float* planes, size_t size, const float* __restrict matrix) {
  float* __restrict first = planes, * __restrict second = planes + size, * __restrict third = planes + 2 * size;
  for (size_t i = 0; i < size; ++i) {
    const float a = first[i], b = second[i], c = third[i];
    first[i] = matrix[0] * a + matrix[1] * b + matrix[2] * c;
    second[i] = matrix[3] * a + matrix[4] * b + matrix[5] * c;
    third[i] = matrix[6] * a + matrix[7] * b + matrix[8] * c;
  }
}

}  // namespace jscd
