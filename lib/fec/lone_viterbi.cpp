// The 64 states lie across vectors in their own order, with the latest input highest. A step takes
// the states 2j and 2j + 1 to j and j + 32, so it parts the even lanes from the odd ones.
#include "fec/lone_viterbi.h"

#include <memory>
#include <vector>

#include "fec/llr.h"
#include "fec/rcpc.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "fec/lone_viterbi.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace jscd::rcpc::HWY_NAMESPACE {
#if HWY_TARGET == HWY_SCALAR
void viterbi_alone(const Packets& /*packets*/, uint8_t* /*decisions*/) {}
void sova_alone(const Packets& /*packets*/, float* /*posteriors*/) {}
#else
namespace hn = hwy::HWY_NAMESPACE;

constexpr size_t kLanes = HWY_MIN(16, HWY_LANES(int16_t));
constexpr size_t kVectors = kStates / kLanes, kHalf = kVectors / 2;
constexpr hn::CappedTag<int16_t, kLanes> kTag;
using Vector = hn::Vec<decltype(kTag)>;

// Of the eight labels, those that have each coded bit; then all states that have each bit.
struct Tables {
  alignas(32) int16_t labels_with[3][8], states_with[kMemory][kStates];
  // The bytes of each butterfly's label: that of its straight branches, and of its crossed ones.
  alignas(32) int16_t straight[kStates / 2], crossed[kStates / 2];
};

constexpr Tables kTables = [] {
  Tables made{};
  for (int state = 0; state < kStates; ++state) {
    for (int bit = 0; bit < kMemory; ++bit) {
      made.states_with[bit][state] = -(state >> bit & 1);
      if (state < 8 && bit < 3) made.labels_with[bit][state] = -(state >> bit & 1);
    }
    (state % 2 ? made.crossed : made.straight)[state / 2] = 0x0100 + 0x0202 * kLabels[state];
  }
  return made;
}();

struct Scores {
  HWY_INLINE Scores() {
    HWY_UNROLL(8)
    for (size_t i = 0; i < kVectors; ++i) at[i] = hn::Set(kTag, kUnreachable);
    at[0] = hn::IfThenZeroElse(hn::FirstN(kTag, 1), at[0]);
  }

  // Six steps of the largest inputs cannot then overflow 16 bits.
  HWY_INLINE void rebase() {
    const Vector first = hn::Set(kTag, hn::GetLane(at[0]));
    HWY_UNROLL(8)
    for (size_t i = 0; i < kVectors; ++i) at[i] = at[i] - first;
  }

  // Vector by vector, since a copy of the whole would go through memory.
  HWY_INLINE void copy_to(Vector* copy) const {
    HWY_UNROLL(8)
    for (size_t i = 0; i < kVectors; ++i) copy[i] = at[i];
  }

  Vector at[kVectors];
};

template <bool kHasPriors>
class Steps {
 public:
  explicit Steps(const Packets& packet)
      : rate_(packet.rate),
        symbols_(coded_length(packet.bits, packet.rate)),
        priors_(kHasPriors ? packet.bits + kMemory : 0) {
    to_units(packet.llrs, symbols_.size(), kChannelLimit, symbols_.data());
    if (kHasPriors) to_units(packet.priors, packet.bits, kPriorLimit, priors_.data());
    for (int step = 0; step < kPeriod; ++step)
      offsets_[step + 1] = offsets_[step] + sent_at(step, rate_);
  }

  // Bit i of `word` will say whether state i was reached from an odd one.
  template <bool kRecord>
  HWY_INLINE void forward(size_t step, Scores& scores, uint64_t* word = nullptr) const {
    const Vector labels = labels_at(step);
    Vector before[kVectors];
    scores.copy_to(before);
    auto* survivors = reinterpret_cast<uint8_t*>(word);
    HWY_UNROLL(4)
    for (size_t i = 0; i < kHalf; ++i) {
      const Vector straight = pick(labels, kTables.straight, i),
                   crossed = pick(labels, kTables.crossed, i);
      const Vector even = hn::ConcatEven(kTag, before[2 * i + 1], before[2 * i]);
      const Vector odd = hn::ConcatOdd(kTag, before[2 * i + 1], before[2 * i]);
      const Vector even0 = even + straight, odd0 = odd + crossed;
      const Vector even1 = even + crossed, odd1 = odd + straight;
      scores.at[i] = hn::Max(even0, odd0);
      scores.at[i + kHalf] = with_prior(hn::Max(even1, odd1), step);
      if (!kRecord) continue;
      hn::StoreMaskBits(kTag, odd0 > even0, survivors + kLanes / 8 * i);
      hn::StoreMaskBits(kTag, odd1 > even1, survivors + kLanes / 8 * (i + kHalf));
    }
  }

  HWY_INLINE void backward(size_t step, Scores& scores) const {
    const Vector labels = labels_at(step);
    Vector after[kVectors];
    scores.copy_to(after);
    HWY_UNROLL(4)
    for (size_t i = 0; i < kHalf; ++i) {
      const Vector straight = pick(labels, kTables.straight, i),
                   crossed = pick(labels, kTables.crossed, i);
      const Vector zero = after[i], one = with_prior(after[i + kHalf], step);
      interleave(hn::Max(zero + straight, one + crossed), hn::Max(zero + crossed, one + straight),
                 &scores.at[2 * i]);
    }
  }

 private:
  static void to_units(const float* HWY_RESTRICT llrs, size_t count, int limit,
                       int16_t* HWY_RESTRICT units) {
    for (size_t i = 0; i < count; ++i) units[i] = quantise(llrs[i], limit);
  }

  static HWY_INLINE Vector pick(Vector labels, const int16_t* bytes, size_t i) {
    return hn::TableLookupBytes(labels, hn::Load(kTag, bytes + i * kLanes));
  }

  static HWY_INLINE void interleave(Vector even, Vector odd, Vector* both) {
    both[0] = hn::InterleaveLower(kTag, even, odd);
    both[1] = hn::InterleaveUpper(kTag, even, odd);
    if constexpr (kLanes > 8) {  // those two work within each 128 bits
      const Vector lower = hn::ConcatLowerLower(kTag, both[1], both[0]);
      both[1] = hn::ConcatUpperUpper(kTag, both[1], both[0]);
      both[0] = lower;
    }
  }

  HWY_INLINE Vector with_prior(Vector scores, size_t step) const {
    return kHasPriors ? scores + hn::Set(kTag, priors_[step]) : scores;
  }

  // The score of each of the eight labels, in every 128 bits.
  HWY_INLINE Vector labels_at(size_t step) const {
    const size_t phase = step % kPeriod;
    const int16_t* symbols = &symbols_[step / kPeriod * rate_ + offsets_[phase]];
    const int sent = offsets_[phase + 1] - offsets_[phase];
    const auto part = [&](int j) HWY_ATTR {
      return hn::And(hn::Set(kTag, symbols[j]), hn::LoadDup128(kTag, kTables.labels_with[j % 3]));
    };
    Vector labels = part(0);
    if (sent > 1) labels = labels + part(1);
    if (sent > 2) labels = labels + part(2) + (sent > 3 ? part(3) : hn::Zero(kTag));
    return labels;
  }

  int rate_;
  std::vector<int16_t> symbols_, priors_;
  int offsets_[kPeriod + 1] = {};
};

template <bool kHasPriors>
void viterbi_with(const Packets& packet, uint8_t* decisions) {
  const Steps<kHasPriors> steps(packet);
  const size_t count = packet.bits + kMemory;
  const std::unique_ptr<uint64_t[]> survivors(new uint64_t[count]);
  Scores scores;
  // Whole periods are unrolled, so that each step's place in the puncturing is a constant.
  for (size_t period = 0; period < count / kPeriod; ++period) {
    HWY_UNROLL(8)
    for (size_t phase = 0; phase < kPeriod; ++phase) {
      const size_t step = period * kPeriod | phase;
      steps.template forward<true>(step, scores, &survivors[step]);
      if (phase % 4 == 3) scores.rebase();
    }
  }
  for (size_t step = count - count % kPeriod; step < count; ++step) {
    steps.template forward<true>(step, scores, &survivors[step]);
    scores.rebase();
  }
  // A state's lowest bit is the input of five steps before.
  uint64_t path = 0;
  HWY_UNROLL(4)
  for (size_t step = count - 1; step >= kMemory; --step) {
    const uint64_t oldest = survivors[step] >> path % kStates & 1;
    decisions[step - kMemory] = oldest;
    path = 2 * path + oldest;
  }
}

// Lane n is the greatest of all the lanes of vector n.
HWY_INLINE Vector six_maxima(const Vector* six) {
  const auto merged = [](Vector a, Vector b) HWY_ATTR {
    return hn::Max(hn::InterleaveLower(kTag, a, b), hn::InterleaveUpper(kTag, a, b));
  };
  const Vector most = merged(merged(merged(six[0], six[4]), merged(six[2], six[2])),
                             merged(merged(six[1], six[5]), merged(six[3], six[3])));
  return kLanes > 8 ? hn::Max(most, hn::ConcatLowerUpper(kTag, most, most)) : most;
}

// A state holds six inputs. Writes a vector that starts with their posteriors.
HWY_INLINE void six_posteriors(const int16_t* ahead, const Scores& behind, int16_t* posteriors) {
  const Vector none = hn::Set(kTag, INT16_MIN);
  Vector best[kVectors], all = none, with_zero[kMemory], with_one[kMemory];
  HWY_UNROLL(8)
  for (size_t i = 0; i < kVectors; ++i) {
    best[i] = hn::SaturatedAdd(hn::LoadU(kTag, ahead + i * kLanes), behind.at[i]);
    all = hn::Max(all, best[i]);
  }
  HWY_UNROLL(6)
  for (size_t bit = 0; bit < kMemory; ++bit) {
    with_zero[bit] = with_one[bit] = none;
    if (size_t(1) << bit < kLanes) {
      const auto is_one = hn::MaskFromVec(hn::Load(kTag, kTables.states_with[bit]));
      with_zero[bit] = hn::IfThenElse(is_one, none, all);
      with_one[bit] = hn::IfThenElse(is_one, all, none);
      continue;
    }
    HWY_UNROLL(8)
    for (size_t i = 0; i < kVectors; ++i) {
      Vector& side = i * kLanes >> bit & 1 ? with_one[bit] : with_zero[bit];
      side = hn::Max(side, best[i]);
    }
  }
  hn::StoreU(hn::SaturatedSub(six_maxima(with_one), six_maxima(with_zero)), kTag, posteriors);
}

template <bool kHasPriors>
void sova_with(const Packets& packet, float* posteriors) {
  const Steps<kHasPriors> steps(packet);
  const size_t groups = (packet.bits + kMemory - 1) / kMemory;
  const std::unique_ptr<int16_t[]> kept(new int16_t[groups * kStates]);
  std::vector<int16_t> soft(groups * kMemory);
  Scores ahead, behind;
  for (size_t group = 0; group < groups; ++group) {
    for (size_t i = 0; i < kMemory; ++i) steps.template forward<false>(group * kMemory + i, ahead);
    ahead.rebase();
    HWY_UNROLL(8)
    for (size_t i = 0; i < kVectors; ++i)
      hn::StoreU(ahead.at[i], kTag, &kept[group * kStates + i * kLanes]);
  }
  size_t step = packet.bits + kMemory;
  for (size_t group = groups; group-- > 0;) {
    const size_t first = group * kMemory;
    while (step > first + kMemory) steps.backward(--step, behind);
    behind.rebase();
    int16_t six[kLanes];
    six_posteriors(&kept[group * kStates], behind, six);
    std::copy_n(six, kMemory, &soft[first]);
  }
  for (size_t i = 0; i < packet.bits; ++i) posteriors[i] = soft[i] * (1.0F / kUnitsPerNat);
}

void viterbi_alone(const Packets& packet, uint8_t* decisions) {
  (packet.priors ? viterbi_with<true> : viterbi_with<false>)(packet, decisions);
}

void sova_alone(const Packets& packet, float* posteriors) {
  (packet.priors ? sova_with<true> : sova_with<false>)(packet, posteriors);
}
#endif

}  // namespace jscd::rcpc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace jscd::rcpc {

HWY_EXPORT(viterbi_alone);
HWY_EXPORT(sova_alone);

void lone_viterbi(const Packets& packets, uint8_t* decisions) {
  HWY_DYNAMIC_DISPATCH(viterbi_alone)(packets, decisions);
}

void lone_sova(const Packets& packets, float* posteriors) {
  HWY_DYNAMIC_DISPATCH(sova_alone)(packets, posteriors);
}

}  // namespace jscd::rcpc
#endif
