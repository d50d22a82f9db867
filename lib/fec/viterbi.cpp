#include "fec/viterbi.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "fec/llr.h"
#include "fec/lone_viterbi.h"
#include "fec/rcpc.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "fec/viterbi.cpp"
#include <hwy/aligned_allocator.h>
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace jscd::rcpc::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr size_t kLanes = HWY_MIN(32, HWY_LANES(int16_t));
constexpr hn::CappedTag<int16_t, kLanes> kTag;
using Vector = hn::Vec<decltype(kTag)>;
using Buffer = hwy::AlignedFreeUniquePtr<int16_t[]>;

constexpr int kHalf = kStates / 2;
constexpr int kWordBits = 16;
constexpr int kWords = kStates / kWordBits;
constexpr size_t kTile = 128, kGroup = HWY_MIN(4, kLanes);

HWY_INLINE Vector get(const int16_t* rows, size_t row) {
  return hn::Load(kTag, rows + row * kLanes);
}
HWY_INLINE void put(Vector value, int16_t* rows, size_t row) {
  hn::Store(value, kTag, rows + row * kLanes);
}
Buffer allocate(size_t rows) {
  Buffer buffer = hwy::AllocateAligned<int16_t>(rows * kLanes);
  if (!buffer) throw std::bad_alloc();
  return buffer;
}

// Turns packets into lanes, a tile at a time so that the writes stay in the cache, and a group of
// lanes at a time so that there are fewer. Spare lanes repeat the last packet.
void to_lanes(const float* values, size_t length, size_t lanes, int limit, int16_t* rows) {
  int16_t apart[kGroup][kTile], together[kTile][kGroup];
  for (size_t start = 0; start < length; start += kTile) {
    const size_t size = std::min(kTile, length - start);
    for (size_t first = 0; first < kLanes; first += kGroup) {
      for (size_t lane = 0; lane < kGroup; ++lane) {
        const float* from = values + std::min(first + lane, lanes - 1) * length + start;
        for (size_t i = 0; i < size; ++i) apart[lane][i] = quantise(from[i], limit);
      }
      for (size_t i = 0; i < size; ++i) {
        for (size_t lane = 0; lane < kGroup; ++lane) together[i][lane] = apart[lane][i];
      }
      int16_t* to = rows + start * kLanes + first;
      HWY_UNROLL(8)
      for (size_t i = 0; i < size; ++i)
        std::memcpy(to + i * kLanes, together[i], sizeof together[i]);
    }
  }
}

// The scores of one step's branches, by input bit and label.
struct Branches {
  // NOLINTNEXTLINE: an implicit constructor would lack the vector target on ARM.
  Branches() {}

  Vector score[2][8];

  template <int kBit, int kState>
  HWY_INLINE Vector from() const {
    return score[kBit][kLabels[kBit << kMemory | kState]];
  }
};

// One vector's worth of packets.
class Batch {
 public:
  explicit Batch(const Packets& packets)
      : packets_(packets),
        length_(coded_length(packets.bits, packets.rate)),
        symbols_(allocate(length_)),
        priors_(allocate(packets.priors ? packets.bits : 1)) {
    for (int step = 0; step < kPeriod; ++step) {
      offsets_[step + 1] = offsets_[step] + sent_at(step, packets.rate);
    }
  }

  // Returns how many lanes hold a packet.
  size_t load(size_t first) {
    const size_t lanes = std::min(kLanes, packets_.count - first);
    to_lanes(packets_.llrs + first * length_, length_, lanes, kChannelLimit, symbols_.get());
    if (packets_.priors) {
      to_lanes(packets_.priors + first * packets_.bits, packets_.bits, lanes, kPriorLimit,
               priors_.get());
    }
    return lanes;
  }

  // Taking `bias` off every branch keeps the scores within 16 bits over any length.
  HWY_INLINE Branches branches(size_t step, Vector bias) const {
    const size_t phase = step % kPeriod;
    const size_t at = step / kPeriod * packets_.rate + offsets_[phase];
    const int sent = offsets_[phase + 1] - offsets_[phase];
    const Vector zero = hn::Zero(kTag);
    const auto symbol = [&](int j)
                            HWY_ATTR { return j < sent ? get(symbols_.get(), at + j) : zero; };
    const Vector outputs[3] = {symbol(0) + symbol(3), symbol(1), symbol(2)};
    const Vector prior = packets_.priors && step < packets_.bits ? get(priors_.get(), step) : zero;
    Branches made;
    made.score[0][0] = zero - bias;
    for (int j = 0; j < 3; ++j) {
      for (int label = 0; label < 1 << j; ++label) {
        made.score[0][1 << j | label] = made.score[0][label] + outputs[j];
      }
    }
    for (int label = 0; label < 8; ++label) made.score[1][label] = made.score[0][label] + prior;
    return made;
  }

 private:
  Packets packets_;
  size_t length_;
  Buffer symbols_, priors_;
  int offsets_[kPeriod + 1] = {};
};

void start_in_state_zero(int16_t* scores) {
  std::fill_n(scores, kStates * kLanes, kUnreachable);
  std::fill_n(scores, kLanes, 0);
}

// Shifts into `word` whether the odd predecessor won.
HWY_INLINE Vector select(Vector even, Vector odd, Vector& word) {
  word = word + word - hn::VecFromMask(kTag, odd > even);
  return hn::Max(even, odd);
}

template <int kPair, bool kRecord>
HWY_INLINE void forward_butterfly(const Branches& branches, const int16_t* HWY_RESTRICT before,
                                  int16_t* HWY_RESTRICT after, Vector* words) {
  const Vector even = get(before, 2 * kPair), odd = get(before, 2 * kPair + 1);
  const Vector even0 = even + branches.from<0, 2 * kPair>();
  const Vector odd0 = odd + branches.from<0, 2 * kPair + 1>();
  const Vector even1 = even + branches.from<1, 2 * kPair>();
  const Vector odd1 = odd + branches.from<1, 2 * kPair + 1>();
  if constexpr (kRecord) {
    put(select(even0, odd0, words[kPair / kWordBits]), after, kPair);
    put(select(even1, odd1, words[(kPair + kHalf) / kWordBits]), after, kPair + kHalf);
  } else {
    put(hn::Max(even0, odd0), after, kPair);
    put(hn::Max(even1, odd1), after, kPair + kHalf);
  }
}

template <int kPair>
HWY_INLINE void backward_butterfly(const Branches& branches, const int16_t* HWY_RESTRICT after,
                                   int16_t* HWY_RESTRICT before) {
  constexpr int kEven = 2 * kPair, kOdd = kEven + 1;
  const Vector zero = get(after, kPair), one = get(after, kPair + kHalf);
  put(hn::Max(zero + branches.from<0, kEven>(), one + branches.from<1, kEven>()), before, kEven);
  put(hn::Max(zero + branches.from<0, kOdd>(), one + branches.from<1, kOdd>()), before, kOdd);
}

constexpr auto kPairs = std::make_integer_sequence<int, kHalf>();

template <bool kRecord, int... kPair>
HWY_INLINE void forward(const Branches& branches, const int16_t* before, int16_t* after,
                        Vector* words, std::integer_sequence<int, kPair...> /*pairs*/) {
  (forward_butterfly<kPair, kRecord>(branches, before, after, words), ...);
}

template <int... kPair>
HWY_INLINE void backward(const Branches& branches, const int16_t* after, int16_t* before,
                         std::integer_sequence<int, kPair...> /*pairs*/) {
  (backward_butterfly<kPair>(branches, after, before), ...);
}

HWY_INLINE auto has_bit(Vector value, int16_t bit) {
  return hn::TestBit(value, hn::Set(kTag, bit));
}

// The state that each lane's survivor came from. A word's first state is its top bit.
HWY_INLINE Vector predecessor(Vector state, const int16_t* words) {
  Vector word = hn::IfThenElse(has_bit(state, 32),
                               hn::IfThenElse(has_bit(state, 16), get(words, 3), get(words, 2)),
                               hn::IfThenElse(has_bit(state, 16), get(words, 1), get(words, 0)));
  word = hn::IfThenElse(has_bit(state, 8), hn::ShiftLeft<8>(word), word);
  word = hn::IfThenElse(has_bit(state, 4), hn::ShiftLeft<4>(word), word);
  word = hn::IfThenElse(has_bit(state, 2), hn::ShiftLeft<2>(word), word);
  word = hn::IfThenElse(has_bit(state, 1), hn::ShiftLeft<1>(word), word);
  return hn::And(state + state - hn::ShiftRight<15>(word), hn::Set(kTag, kStates - 1));
}

// Turns lanes back into packets.
template <class Out, class Convert>
void from_lanes(const int16_t* rows, size_t length, size_t lanes, Out* values, Convert convert) {
  int16_t together[kTile][kGroup], apart[kGroup][kTile];
  for (size_t start = 0; start < length; start += kTile) {
    const size_t size = std::min(kTile, length - start);
    for (size_t first = 0; first < lanes; first += kGroup) {
      const int16_t* from = rows + start * kLanes + first;
      HWY_UNROLL(8)
      for (size_t i = 0; i < size; ++i)
        std::memcpy(together[i], from + i * kLanes, sizeof together[i]);
      for (size_t i = 0; i < size; ++i) {
        for (size_t lane = 0; lane < kGroup; ++lane) apart[lane][i] = together[i][lane];
      }
      for (size_t lane = 0; lane < std::min(kGroup, lanes - first); ++lane) {
        Out* to = values + (first + lane) * length + start;
        for (size_t i = 0; i < size; ++i) to[i] = convert(apart[lane][i]);
      }
    }
  }
}

void viterbi_packets(const Packets& packets, uint8_t* decisions) {
  const size_t steps = packets.bits + kMemory;
  Batch batch(packets);
  const Buffer scores = allocate(2 * kStates), survivors = allocate(steps * kWords);
  const Buffer path = allocate(steps);
  for (size_t first = 0; first < packets.count; first += kLanes) {
    const size_t lanes = batch.load(first);
    int16_t *before = scores.get(), *after = before + kStates * kLanes;
    start_in_state_zero(before);
    for (size_t step = 0; step < steps; ++step) {
      Vector words[kWords];
      for (Vector& word : words) word = hn::Zero(kTag);
      forward<true>(batch.branches(step, get(before, 0)), before, after, words, kPairs);
      for (int i = 0; i < kWords; ++i) put(words[i], survivors.get(), step * kWords + i);
      std::swap(before, after);
    }
    Vector state = hn::Zero(kTag);
    for (size_t step = steps; step-- > 0;) {
      put(state, path.get(), step);
      state = predecessor(state, survivors.get() + step * kWords * kLanes);
    }
    from_lanes(path.get(), packets.bits, lanes, decisions + first * packets.bits,
               [](int16_t visited) HWY_ATTR { return visited >> (kMemory - 1); });
  }
}

// A state holds six inputs, so the best path through each state gives six posteriors at once.
HWY_INLINE void six_posteriors(const int16_t* ahead, const int16_t* behind, int16_t* posteriors) {
  Vector best[kStates];
  for (int state = 0; state < kStates; ++state) {
    best[state] = hn::SaturatedAdd(get(ahead, state), get(behind, state));
  }
  HWY_UNROLL(6)
  for (int bit = kMemory - 1; bit >= 0; --bit) {
    const int half = 1 << bit;
    Vector with_zero = best[0], with_one = best[half];
    for (int state = 0; state < half; ++state) {
      with_zero = hn::Max(with_zero, best[state]);
      with_one = hn::Max(with_one, best[half + state]);
      best[state] = hn::Max(best[state], best[half + state]);
    }
    put(hn::SaturatedSub(with_one, with_zero), posteriors, bit);
  }
}

void sova_packets(const Packets& packets, float* posteriors) {
  const size_t groups = (packets.bits + kMemory - 1) / kMemory, covered = groups * kMemory;
  constexpr size_t kSize = kStates * kLanes;
  Batch batch(packets);
  const Buffer scratch = allocate(2 * kStates), kept = allocate((groups + 1) * kStates);
  const Buffer soft = allocate(covered + 1);
  const auto spare = [&](size_t step) HWY_ATTR { return scratch.get() + step % 2 * kSize; };
  const auto ahead = [&](size_t step) HWY_ATTR {
    return step % kMemory == 0 ? kept.get() + step / kMemory * kSize : spare(step);
  };
  for (size_t first = 0; first < packets.count; first += kLanes) {
    const size_t lanes = batch.load(first);
    start_in_state_zero(ahead(0));
    for (size_t step = 0; step < covered; ++step) {
      const int16_t* before = ahead(step);
      forward<false>(batch.branches(step, get(before, 0)), before, ahead(step + 1), nullptr,
                     kPairs);
    }
    start_in_state_zero(spare(packets.bits + kMemory));
    for (size_t step = packets.bits + kMemory; step > 0; --step) {
      const int16_t* after = spare(step);
      if (step % kMemory == 0 && step <= covered) {
        six_posteriors(ahead(step), after, soft.get() + (step - kMemory) * kLanes);
      }
      backward(batch.branches(step - 1, get(after, 0)), after, spare(step - 1), kPairs);
    }
    from_lanes(soft.get(), packets.bits, lanes, posteriors + first * packets.bits,
               [](int16_t units) HWY_ATTR { return units * (1.0F / kUnitsPerNat); });
  }
}

// The last few packets go one by one, if they would leave most lanes empty.
template <class Out>
void decode(Packets packets, Out* out, void (*together)(const Packets&, Out*),
            void (*alone)(const Packets&, Out*)) {
  const size_t left = packets.count % kLanes, count = packets.count;
  packets.count -= left <= kLanes / 2 ? left : 0;
  if (packets.count) together(packets, out);
  const size_t length = coded_length(packets.bits, packets.rate), bits = packets.bits;
  for (size_t i = packets.count; i < count; ++i) {
    const float* priors = packets.priors ? packets.priors + i * bits : nullptr;
    alone({packets.llrs + i * length, priors, 1, bits, packets.rate}, out + i * bits);
  }
}

void viterbi_any(const Packets& packets, uint8_t* decisions) {
  decode(packets, decisions, viterbi_packets, lone_viterbi);
}

void sova_any(const Packets& packets, float* posteriors) {
  decode(packets, posteriors, sova_packets, lone_sova);
}

}  // namespace jscd::rcpc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace jscd::rcpc {

HWY_EXPORT(viterbi_any);
HWY_EXPORT(sova_any);

void viterbi(const Packets& packets, uint8_t* decisions) {
  HWY_DYNAMIC_DISPATCH(viterbi_any)(packets, decisions);
}

void sova(const Packets& packets, float* posteriors) {
  HWY_DYNAMIC_DISPATCH(sova_any)(packets, posteriors);
}

}  // namespace jscd::rcpc
#endif
