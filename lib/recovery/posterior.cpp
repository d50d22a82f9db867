#include "recovery/posterior.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "recovery/posterior.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace jscd::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr size_t kLanes = HWY_MIN(16, HWY_LANES(float));
constexpr hn::CappedTag<float, kLanes> kTag;
using Vector = hn::Vec<decltype(kTag)>;

// Each half of a word has a table of likelihoods, and a codeword's is the product of two.
constexpr int kHalfBits = kMostWordBits / 2;
// A half this unlikely is dropped, which saves time and keeps the sums clear of denormal numbers.
constexpr float kNegligible = 2e-7F;

// The last lanes of the last vector repeat a word.
Vector load(const float* values, size_t stride, size_t lanes) {
  HWY_ALIGN float gathered[kLanes];
  for (size_t lane = 0; lane < kLanes; ++lane)
    gathered[lane] = values[std::min(lane, lanes - 1) * stride];
  return hn::Load(kTag, gathered);
}

void store(Vector vector, size_t lanes, float* values) {
  HWY_ALIGN float all[kLanes];
  hn::Store(vector, kTag, all);
  std::copy_n(all, lanes, values);
}

void half_likelihoods(const float* ones, int bits, size_t stride, size_t lanes, Vector* table) {
  table[0] = hn::Set(kTag, 1);
  for (int bit = 0; bit < bits; ++bit) {
    const Vector one = load(ones + bits - 1 - bit, stride, lanes), zero = hn::Set(kTag, 1) - one;
    for (int word = 0; word < 1 << bit; ++word) {
      table[1 << bit | word] = table[word] * one;
      table[word] = table[word] * zero;
    }
  }
  for (int word = 0; word < 1 << bits; ++word) {
    table[word] = hn::IfThenElseZero(table[word] > hn::Set(kTag, kNegligible), table[word]);
  }
}

void weigh_words(const Words& words, const float* centres, const float* scales, float* means,
                 float* deviations) {
  const int low_bits = words.bits / 2, high_bits = words.bits - low_bits;
  Vector high[1 << kHalfBits], low[1 << kHalfBits];
  for (size_t at = 0; at < words.count; at += kLanes) {
    const size_t lanes = std::min(kLanes, words.count - at);
    const float* ones = words.ones + at * words.bits;
    half_likelihoods(ones, high_bits, words.bits, lanes, high);
    half_likelihoods(ones + high_bits, low_bits, words.bits, lanes, low);
    const Vector centre = load(centres + at, 1, lanes), scale = load(scales + at, 1, lanes);
    const Vector width = hn::Set(kTag, 3) * scale * scale;  // three degrees of freedom
    Vector total = hn::Set(kTag, 1e-35F), moment = hn::Zero(kTag), distance = moment;
    for (int upper = 0; upper < 1 << high_bits; ++upper) {
      if (hn::AllFalse(kTag, high[upper] > hn::Zero(kTag))) continue;
      for (int lower = 0; lower < 1 << low_bits; ++lower) {
        const Vector offset = hn::Set(kTag, words.values[upper << low_bits | lower]) - centre;
        const Vector root = width / (width + offset * offset);
        const Vector weight = root * root * (high[upper] * low[lower]);
        total = total + weight;
        moment = moment + weight * offset;
        distance = distance + weight * hn::Abs(offset);
      }
    }
    store(centre + moment / total, lanes, means + at);
    store(distance / total, lanes, deviations + at);
  }
}

}  // namespace jscd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace jscd {

HWY_EXPORT(weigh_words);

void add_planes(const std::vector<Plane>& planes, const float* gains, ptrdiff_t rows,
                ptrdiff_t cols, float* sum) {
  std::fill_n(sum, rows * cols, 0);
  for (ptrdiff_t row = 0; row < rows; ++row) {
    float* __restrict line = sum + row * cols;
    for (size_t i = 0; i < planes.size(); ++i) {
      const float *from = planes[i].first + row * planes[i].stride, gain = gains[i];
      for (ptrdiff_t col = 0; col < cols; ++col) line[col] += gain * from[col];
    }
  }
}

void posterior_means(const Words& words, const float* centres, const float* scales, float* means,
                     float* deviations) {
  HWY_DYNAMIC_DISPATCH(weigh_words)(words, centres, scales, means, deviations);
}

}  // namespace jscd
#endif
