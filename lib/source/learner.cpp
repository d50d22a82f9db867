#include "source/learner.h"

#include "compiler.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "source/learner.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace jscd::HWY_NAMESPACE {

// `fine` has twelve more bits than `outputs`.
void nudge(int32_t* HWY_RESTRICT fine, int16_t* HWY_RESTRICT outputs,
           const int16_t* HWY_RESTRICT hidden, int32_t push) {
  constexpr int32_t kLimit = Model::largest_output(kWide) << 12;
  for (int i = 0; i < kWide; ++i) {
    fine[i] = std::max(std::min(fine[i] + ((push * hidden[i] + 2048) >> 12), kLimit), -kLimit);
    outputs[i] = (fine[i] + 2048) >> 12;
  }
}

}  // namespace jscd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace jscd {
namespace {

// These and the shifts in update() gave the best mean PSNR on twelve of the training photographs.
constexpr int kCountBits = 16, kMostSeen = 60, kOutputRate = 3;
constexpr int kSureLogit = 40;
constexpr int32_t kLargestMix = 1 << 19;

uint64_t hashed(uint64_t hash, uint64_t word) {
  return ((hash ^ hash >> 32) + word) * 0x9E3779B97F4A7C15;
}

// Up to eight slots, the first lowest.
uint64_t word_at(const Context& context, int first) {
  uint64_t word = 0;
  for (int i = 0; i < 8 && first + i < kSlots; ++i)
    word |= uint64_t(context.slots[first + i]) << 8 * i;
  return word;
}

// The least logit whose probability reaches the middle of each 16 chances.
const auto kLogits = [] {
  std::array<int16_t, 4096> logits{};
  int logit = -kLogitLimit;
  for (uint32_t i = 0; i < logits.size(); ++i) {
    while (logit < kLogitLimit && probability(logit) < 16 * i + 8) ++logit;
    logits[i] = logit;
  }
  return logits;
}();

}  // namespace

HWY_EXPORT(nudge);

Learner::Learner(const Model& model) : model_(model) {
  if (!learns()) return;
  counts_.resize(kMemories << kCountBits);
  outputs_ = model.outputs();
  for (const int weight : outputs_) fine_outputs_.push_back(weight * 4096);
  mixers_.resize(size_t(kHeads) * kMixersAHead, {1 << 16});
}

int Learner::mixed(const Context& context) {
  head_ = context.head;
  const auto& slots = context.slots;
  const uint64_t band =
      head_ | slots[kLevelSlot] << 4 | slots[kBandSlot] << 8 | slots[kDetailSlot] << 12;
  uint64_t whole = head_;
  HWY_UNROLL(6)
  for (int first = 0; first < kSlots; first += 8) whole = hashed(whole, word_at(context, first));
  const uint64_t keys[kMemories] = {whole, hashed(hashed(band, word_at(context, 0)), slots[8]),
                                    hashed(hashed(0, band), histories_[head_])};
  for (size_t i = 0; i < kMemories; ++i) {
    used_[i] = &counts_[i << kCountBits | keys[i] >> (64 - kCountBits)];
    JSCD_PREFETCH(used_[i]);
  }
  const int own = inputs_[0] = model_.logit(context, &outputs_[head_ * kWide], hidden_.data());
  int confidence[kMemories];
  for (int i = 0; i < kMemories; ++i) {
    Count& count = *used_[i];
    const uint8_t check = keys[i] >> 40;
    if (count.check != check || !count.seen) count = {uint16_t(probability(own)), 0, check};
    const int logit = kLogits[count.chance >> 4];
    inputs_[i + 1] = count.seen ? logit - own : 0;
    confidence[i] =
        (count.seen > 0) + (count.seen > 2) + (count.seen > 7 && abs(logit) > kSureLogit);
  }
  mixer_ = kMixersAHead * head_ + size_t(4 * confidence[0] + confidence[2]);
  int32_t sum = 1 << 15;
  for (int i = 0; i < kInputs; ++i) sum += mixers_[mixer_][i] * inputs_[i];
  const int logit = std::clamp(sum >> 16, -kLogitLimit, kLogitLimit);
  chance_ = probability(logit);
  return logit;
}

void Learner::update(bool yes) {
  const int32_t error = (yes << 16) - chance_;
  for (int i = 0; i < kInputs; ++i) {
    const int shift = i ? 11 : 12;
    int32_t& weight = mixers_[mixer_][i];
    weight += (error * inputs_[i] + (1 << (shift - 1))) >> shift;
    weight = std::clamp(weight, -kLargestMix, kLargestMix);
  }
  HWY_DYNAMIC_DISPATCH(nudge)
  (&fine_outputs_[head_ * kWide], &outputs_[head_ * kWide], hidden_.data(), kOutputRate * error);
  for (Count* count : used_) {
    count->chance += (65535 * yes - count->chance) / (count->seen + 2);
    count->seen += count->seen < kMostSeen;
  }
  histories_[head_] = histories_[head_] << 1 | yes;
}

}  // namespace jscd
#endif
