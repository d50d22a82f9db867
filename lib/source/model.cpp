#include "source/model.h"

#include <cmath>
#include <utility>

#include "fec/llr.h"
#include "require.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "source/model.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace jscd::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// A pair is 256 high + low, so the sum of the pairs and the sum of the highs give that of the lows.
template <int kHidden>
HWY_INLINE int64_t evaluate_at(const int16_t* pairs, const int16_t* outputs, const uint8_t* slots,
                               int16_t* hidden) {
  constexpr int kPairs = kHidden / 2;
  constexpr size_t kLanes = HWY_MIN(kPairs, HWY_LANES(int16_t)), kVectors = kPairs / kLanes;
  const hn::CappedTag<int16_t, kLanes> tag;
  hn::Vec<decltype(tag)> sums[kVectors], highs[kVectors];
  for (size_t i = 0; i < kVectors; ++i) {
    sums[i] = hn::Set(tag, -kLowBias * kSlots);
    highs[i] = hn::Zero(tag);
  }
  HWY_UNROLL(2)
  for (int slot = 0; slot < kSlots; ++slot) {
    const int16_t* row = pairs + size_t(slot * kSlotRows + slots[slot]) * kPairs;
    for (size_t i = 0; i < kVectors; ++i) {
      const auto pair = hn::Load(tag, row + i * kLanes);
      sums[i] = sums[i] + pair;
      highs[i] = highs[i] + hn::ShiftRight<8>(pair);
    }
  }
  for (size_t i = 0; i < kVectors; ++i) {
    const auto lows = sums[i] - hn::ShiftLeft<8>(highs[i]);
    hn::StoreU(hn::Max(lows, hn::Zero(tag)), tag, hidden + i * kLanes);
    hn::StoreU(hn::Max(highs[i], hn::Zero(tag)), tag, hidden + kPairs + i * kLanes);
  }
  int32_t total = 0;
  for (int i = 0; i < kHidden; ++i) total += hidden[i] * outputs[i];
  return total;
}

int64_t evaluate(int width, const int16_t* pairs, const int16_t* outputs, const uint8_t* slots,
                 int16_t* hidden) {
  return width == kWide ? evaluate_at<kWide>(pairs, outputs, slots, hidden)
                        : evaluate_at<kNarrow>(pairs, outputs, slots, hidden);
}

}  // namespace jscd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace jscd {
namespace {

constexpr auto kProbabilities = [] {
  constexpr uint64_t kOne = uint64_t(1) << 32, kDecay = 4034748382;  // exp(-1/16)
  std::array<uint16_t, 2 * kLogitLimit + 1> table{};
  uint64_t odds = kOne;
  for (int logit = 0; logit <= kLogitLimit; ++logit) {
    table[kLogitLimit + logit] = (kOne << 16) / (kOne + odds);
    table[kLogitLimit - logit] = 65536 - table[kLogitLimit + logit];
    odds = odds * kDecay >> 32;
  }
  return table;
}();

}  // namespace

HWY_EXPORT(evaluate);

Model::Model(const std::vector<int8_t>& rows, std::vector<int16_t> outputs)
    : outputs_(std::move(outputs)), width_(outputs_.size() / kHeads) {
  require((width_ == kNarrow || width_ == kWide) && rows.size() == kRows * width_ &&
              outputs_.size() % kHeads == 0,
          "its weights have the wrong shape");
  for (const int weight : outputs_) {
    require(std::abs(weight) <= largest_output(width_), "an output weight is out of range");
  }
  const size_t half = width_ / 2;
  for (size_t row = 0; row < kRows; ++row) {
    const int8_t* weights = &rows[row * width_];
    int16_t* pairs = &pairs_->at[(row / kCategories * kSlotRows + row % kCategories) * half];
    for (size_t i = 0; i < half; ++i) pairs[i] = 256 * weights[half + i] + weights[i] + kLowBias;
  }
}

int Model::logit(const Context& context) const {
  alignas(64) int16_t hidden[kWide];
  return logit(context, &outputs_[size_t(context.head) * width_], hidden);
}

int Model::logit(const Context& context, const int16_t* outputs, int16_t* hidden) const {
  constexpr int kDivisor = kRowUnit * kOutputUnit / kUnitsPerNat;
  constexpr int64_t kLimit = kLogitLimit * kDivisor;
  const int16_t* pairs = &pairs_->at[size_t(context.head) * kSlots * kSlotRows * width_ / 2];
  const int64_t total =
      HWY_DYNAMIC_DISPATCH(evaluate)(width_, pairs, outputs, context.slots.data(), hidden);
  return (std::clamp(total, -kLimit, kLimit) + kLimit + kDivisor / 2) / kDivisor - kLogitLimit;
}

uint32_t probability(int logit) { return kProbabilities[kLogitLimit + logit]; }

int surprise(int logit) {
  static const auto table = [] {
    std::array<int, kProbabilities.size()> costs{};
    for (size_t i = 0; i < costs.size(); ++i) {
      costs[i] = std::lround(-kSurprisePerNat * std::log(kProbabilities[i] / 65536.0));
    }
    return costs;
  }();
  return table[kLogitLimit + logit];
}

}  // namespace jscd
#endif
