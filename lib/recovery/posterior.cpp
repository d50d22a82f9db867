#include "recovery/posterior.h"

#include "recovery/likelihood.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "recovery/posterior.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace jscd::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// A word is split in a low half, which runs along the lanes, and a high half.
constexpr int kLowBits = 4, kLow = 1 << kLowBits;

void weigh_words(const Words& words, const float* centres, const float* scales, float* means,
                 float* deviations) {
  const hn::CappedTag<float, kLow> tag;
  const int low_bits = std::min(words.bits, kLowBits), high_bits = words.bits - low_bits;
  HWY_ALIGN float values[1 << kMostWordBits] = {}, low[kLow] = {};
  float high[1 << (kMostWordBits - kLowBits)];
  std::copy_n(words.values, 1 << words.bits, values);
  for (size_t i = 0; i < words.count; ++i) {
    const float* llrs = words.llrs + i * words.bits;
    if (certain(llrs, words.bits)) {
      means[i] = values[hard_decision(llrs, words.bits)];
      deviations[i] = std::fabs(means[i] - centres[i]);
      continue;
    }
    word_likelihoods(llrs, high_bits, high);
    word_likelihoods(llrs + high_bits, low_bits, low);
    const auto centre = hn::Set(tag, centres[i]), width = hn::Set(tag, 3 * scales[i] * scales[i]);
    auto total = hn::Zero(tag), moment = total, distance = total;
    for (int upper = 0; upper < 1 << high_bits; ++upper) {
      if (high[upper] < 1e-7F) continue;
      for (size_t lane = 0; lane < kLow; lane += hn::Lanes(tag)) {
        const auto offset = hn::Load(tag, values + upper * kLow + lane) - centre;
        const auto root = width / (width + offset * offset);  // three degrees of freedom
        const auto weight = root * root * (hn::Load(tag, low + lane) * hn::Set(tag, high[upper]));
        total = total + weight;
        moment = moment + weight * offset;
        distance = distance + weight * hn::Abs(offset);
      }
    }
    const float sum = hn::GetLane(hn::SumOfLanes(tag, total)) + 1e-35F;
    means[i] = centres[i] + hn::GetLane(hn::SumOfLanes(tag, moment)) / sum;
    deviations[i] = hn::GetLane(hn::SumOfLanes(tag, distance)) / sum;
  }
}

}  // namespace jscd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace jscd {

HWY_EXPORT(weigh_words);

void posterior_means(const Words& words, const float* centres, const float* scales, float* means,
                     float* deviations) {
  HWY_DYNAMIC_DISPATCH(weigh_words)(words, centres, scales, means, deviations);
}

}  // namespace jscd
#endif
