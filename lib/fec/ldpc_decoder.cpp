// Layered sum-product decoding in 16 bits, with a row's checks side by side in the lanes.
#include <algorithm>
#include <numeric>

#include "fec/crc.h"
#include "fec/ldpc.h"
#include "fec/llr.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "fec/ldpc_decoder.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace jscd::ldpc::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr size_t kLanes = HWY_MIN(32, HWY_LANES(int16_t));
constexpr hn::CappedTag<int16_t, kLanes> kTag;
using Vector = hn::Vec<decltype(kTag)>;

constexpr int kUnits = 64;  // to the nat
// A bit has at most 30 checks, so its sum stays within 16 bits.
constexpr int kMessageLimit = 1000, kBeliefLimit = 2000;
constexpr int kMostIterations = 150, kPatience = 20;
constexpr size_t kNearlySolved = 24, kFlipped = 8;  // checks, and bits

// 32 ln(1 + exp(-x)), as a cubic that reaches zero at 4.4 nats.
HWY_INLINE Vector correction(Vector x) {
  const hn::RebindToUnsigned<decltype(kTag)> positive;
  const Vector left = hn::ShiftLeft<6>(
      hn::BitCast(kTag, hn::SaturatedSub(hn::Set(positive, 284), hn::BitCast(positive, x))));
  return hn::MulHigh(hn::MulHigh(left, left), left);
}

// The reliability of the sum of two bits, from theirs.
HWY_INLINE Vector combine(Vector a, Vector b) {
  const Vector loss = correction(hn::Abs(a - b)) - correction(a + b);
  return hn::Min(a, b) - hn::ShiftRight<5>(loss + hn::Set(kTag, 12));
}

// Updates one vector of checks. Returns how many of them were unsatisfied.
HWY_INLINE size_t update_checks(int16_t* beliefs, size_t stride, size_t degree, int16_t* messages) {
  Vector incoming[kLargestDegree], size[kLargestDegree], before[kLargestDegree];
  Vector parity = hn::Zero(kTag), signs = parity;
  const Vector limit = hn::Set(kTag, kMessageLimit);
  HWY_ASSUME(degree >= 2);
  for (size_t i = 0; i < degree; ++i) {
    const Vector belief = hn::LoadU(kTag, beliefs + i * stride);
    incoming[i] = belief - hn::LoadU(kTag, messages + i * kLanes);
    size[i] = hn::Min(hn::Abs(incoming[i]), limit);
    parity = hn::Xor(parity, belief);
    signs = hn::Xor(signs, incoming[i]);
  }
  const auto send = [&](size_t i, Vector reliability) HWY_ATTR {
    const Vector flip = hn::ShiftRight<15>(hn::Xor(signs, incoming[i]));
    const Vector message = hn::Xor(reliability, flip) - flip;
    hn::StoreU(message, kTag, messages + i * kLanes);
    hn::StoreU(incoming[i] + message, kTag, beliefs + i * stride);
  };
  before[1] = size[0];
  for (size_t i = 2; i < degree; ++i) before[i] = combine(before[i - 1], size[i - 1]);
  send(degree - 1, before[degree - 1]);
  Vector after = size[degree - 1];
  for (size_t i = degree - 2; i > 0; --i) {
    send(i, combine(before[i], after));
    after = combine(after, size[i]);
  }
  send(0, after);
  return hn::CountTrue(kTag, parity < hn::Zero(kTag));
}

// Inside the decoder a negative belief means 1, so that a check is the XOR of sign bits.
std::vector<int16_t> channel_beliefs(const Code& code, const float* llrs) {
  std::vector<int16_t> beliefs(code.length());
  std::fill(beliefs.begin() + code.bits(), beliefs.begin() + code.data_end(), kBeliefLimit);
  code.for_each_run([&](size_t symbol, size_t bit, size_t count) HWY_ATTR {
    for (size_t i = 0; i < count; ++i) {
      const int sum = beliefs[bit + i] - quantise(llrs[symbol + i], kMessageLimit, kUnits);
      beliefs[bit + i] = std::clamp(sum, -kMessageLimit, kMessageLimit);
    }
  });
  return beliefs;
}

// A long block may stall on a few checks, with its data right or a bit or two from it. Each of the
// 37 tries lets a wrong block through once in 65536.
bool finish_by_crc(const std::vector<int16_t>& beliefs, size_t count, uint8_t* bits) {
  std::vector<uint32_t> doubtful(count);
  std::iota(doubtful.begin(), doubtful.end(), 0);
  std::partial_sort(
      doubtful.begin(), doubtful.begin() + kFlipped, doubtful.end(), [&](uint32_t a, uint32_t b) {
        return std::pair(std::abs(beliefs[a]), a) < std::pair(std::abs(beliefs[b]), b);
      });
  for (size_t i = 0; i < count; ++i) bits[i] = beliefs[i] < 0;
  for (unsigned flips = 0; flips < 1U << kFlipped; ++flips) {
    if (hwy::PopCount(flips) > 2) continue;
    for (size_t i = 0; i < kFlipped; ++i)
      bits[doubtful[i]] = (beliefs[doubtful[i]] < 0) ^ (flips >> i & 1);
    if (crc16(bits, count) == 0) return true;
  }
  return false;
}

bool propagate(const Code& code, const float* llrs, uint8_t* bits) {
  const size_t lifting = code.lifting(), padded = (lifting + kLanes - 1) / kLanes * kLanes;
  // The odd extra length keeps a check's bits out of each other's cache sets.
  const size_t stride = (padded + 63) / 64 * 64 + 32;
  size_t edges = 0;
  for (const auto& row : code.rows()) edges += row.size();
  std::vector<int16_t> beliefs = channel_beliefs(code, llrs);
  std::vector<int16_t> messages(edges * padded), aligned(kLargestDegree * stride);

  size_t fewest = SIZE_MAX;
  for (int iteration = 0, stalled = 0; iteration < kMostIterations && stalled < kPatience;
       ++iteration) {
    size_t unsatisfied = 0, unsatisfied_core = 0;
    int16_t* message = messages.data();
    for (size_t index = 0; index < code.rows().size(); ++index) {
      const std::vector<Edge>& row = code.rows()[index];
      for (size_t i = 0; i < row.size(); ++i) {
        const int16_t* column = &beliefs[row[i].column * lifting];
        std::rotate_copy(column, column + row[i].shift, column + lifting, &aligned[i * stride]);
      }
      for (size_t at = 0; at < padded; at += kLanes, message += row.size() * kLanes) {
        unsatisfied += update_checks(&aligned[at], stride, row.size(), message);
      }
      for (size_t i = 0; i < row.size(); ++i) {
        const int16_t* from = &aligned[i * stride];
        std::rotate_copy(from, from + lifting - row[i].shift, from + lifting,
                         &beliefs[row[i].column * lifting]);
      }
      if (index < kCoreRows) unsatisfied_core = unsatisfied;
    }
    if (unsatisfied_core == 0) {
      for (size_t i = 0; i < code.bits(); ++i) bits[i] = beliefs[i] < 0;
      if (crc16(bits, code.bits()) == 0) return true;
    }
    // The first count is too low: bits that nothing is known of yet all look like zeros.
    if (iteration == 0) continue;
    stalled = unsatisfied < fewest ? 0 : stalled + 1;
    fewest = std::min(fewest, unsatisfied);
  }
  if (fewest <= kNearlySolved && finish_by_crc(beliefs, code.bits(), bits)) return true;
  for (size_t i = 0; i < code.bits(); ++i) bits[i] = beliefs[i] < 0;
  return false;
}

}  // namespace jscd::ldpc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace jscd::ldpc {

HWY_EXPORT(propagate);

bool Code::decode(const float* llrs, uint8_t* bits) const {
  return HWY_DYNAMIC_DISPATCH(propagate)(*this, llrs, bits);
}

}  // namespace jscd::ldpc
#endif
