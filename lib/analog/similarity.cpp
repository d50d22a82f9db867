#include "analog/similarity.h"

#include <array>
#include <cmath>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "analog/similarity.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace jscd::analog::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr size_t kLanes = HWY_MIN(16, HWY_LANES(float)), kTaps = kSimilarityWindow;
constexpr hn::CappedTag<float, kLanes> kTag;
constexpr float kC1 = 6.5025F, kC2 = 58.5225F, kMiddle = 128;
// The sum and the difference of the planes, and their squares, give all that SSIM needs.
constexpr size_t kMaps = 4;

using Weights = std::array<float, kTaps>;

Weights gaussian() {
  Weights weights{};
  float total = 0;
  for (size_t i = 0; i < kTaps; ++i) total += weights[i] = std::exp(-(i - 5.0) * (i - 5.0) / 4.5);
  for (float& weight : weights) weight /= total;
  return weights;
}

// out[x] is the weighted sum of rows[i][x].
void blend(const Weights& weights, const std::array<const float*, kTaps>& rows, size_t count,
           float* out) {
  for (size_t x = 0; x < count; x += kLanes) {
    auto sum = hn::Zero(kTag);
    for (size_t i = 0; i < kTaps; ++i)
      sum = sum + hn::Set(kTag, weights[i]) * hn::LoadU(kTag, rows[i] + x);
    hn::StoreU(sum, kTag, out + x);
  }
}

std::pair<double, double> mean_similarity(const float* a, const float* b, size_t height,
                                          size_t width) {
  const Weights weights = gaussian();
  const size_t stride = width + kLanes, across = width - kTaps + 1, down = height - kTaps + 1;
  std::vector<float> raw(kMaps * stride), ring(kTaps * kMaps * stride), means(kMaps * stride);
  std::array<const float*, kTaps> rows{};
  double contrast = 0, whole = 0;
  for (size_t y = 0; y < height; ++y, a += width, b += width) {
    for (size_t x = 0; x < width; ++x) {
      const float sum = a[x] + b[x] - 2 * kMiddle, difference = a[x] - b[x];
      raw[x] = sum, raw[stride + x] = difference;
      raw[2 * stride + x] = sum * sum, raw[3 * stride + x] = difference * difference;
    }
    for (size_t map = 0; map < kMaps; ++map) {
      for (size_t i = 0; i < kTaps; ++i) rows[i] = &raw[map * stride + i];
      blend(weights, rows, across, &ring[(y % kTaps * kMaps + map) * stride]);
      if (y + 1 < kTaps) continue;
      for (size_t i = 0; i < kTaps; ++i)
        rows[i] = &ring[((y + 1 + i) % kTaps * kMaps + map) * stride];
      blend(weights, rows, across, &means[map * stride]);
    }
    if (y + 1 < kTaps) continue;
    for (size_t x = 0; x < across; ++x) {
      const float sum = means[x], difference = means[stride + x], level = sum + 2 * kMiddle;
      const float shared = means[2 * stride + x] - sum * sum + 2 * kC2;
      const float apart = means[3 * stride + x] - difference * difference;
      const float light = level * level + 2 * kC1, offset = difference * difference;
      raw[x] = (shared - apart) / (shared + apart);
      raw[stride + x] = raw[x] * (light - offset) / (light + offset);
    }
    for (size_t x = 0; x < across; ++x) contrast += raw[x], whole += raw[stride + x];
  }
  return {contrast / double(across * down), whole / double(across * down)};
}

}  // namespace jscd::analog::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace jscd::analog {

HWY_EXPORT(mean_similarity);

std::pair<double, double> similarity(const float* a, const float* b, size_t height, size_t width) {
  return HWY_DYNAMIC_DISPATCH(mean_similarity)(a, b, height, width);
}

}  // namespace jscd::analog
#endif
