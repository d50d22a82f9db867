#include "modem/resampler.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "modem/resampler.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace jscd::modem::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr size_t kWays = 2 * kTapGroup, kLanes = HWY_MIN(kWays, HWY_LANES(float));
// A few outputs at a time, since each one's additions must wait for each other.
constexpr size_t kOutputs = 4, kVectors = HWY_MIN(kWays / kLanes, 2);

// The sums are taken in the same order at every vector width, so all processors agree.
template <bool kSameTaps>
HWY_INLINE void filter_some(const float* const* from, const float* const* taps, size_t length,
                            Complex* out) {
  const hn::CappedTag<float, kLanes> tag;
  float ways[kOutputs][kWays];
  for (size_t lane = 0; lane < kWays; lane += kVectors * kLanes) {
    hn::Vec<decltype(tag)> sums[kOutputs * kVectors];
    for (auto& sum : sums) sum = hn::Zero(tag);
    for (size_t at = lane; at < length; at += kWays) {
      HWY_UNROLL(8)
      for (size_t i = 0; i < kOutputs * kVectors; ++i) {
        const size_t output = i % kOutputs, place = at + i / kOutputs * kLanes;
        sums[i] = sums[i] + hn::LoadU(tag, from[output] + place) *
                                hn::LoadU(tag, taps[kSameTaps ? 0 : output] + place);
      }
    }
    HWY_UNROLL(8)
    for (size_t i = 0; i < kOutputs * kVectors; ++i) {
      hn::StoreU(sums[i], tag, ways[i % kOutputs] + lane + i / kOutputs * kLanes);
    }
  }
  const hn::CappedTag<float, HWY_MIN(4, kLanes)> few;
  for (size_t i = 0; i < kOutputs; ++i) {
    float rest[4];
    for (size_t j = 0; j < 4; j += hn::Lanes(few)) {
      const auto way = [&](size_t first) HWY_ATTR { return hn::LoadU(few, ways[i] + first + j); };
      hn::StoreU((way(0) + way(4)) + (way(8) + way(12)), few, rest + j);
    }
    out[i] = {rest[0] + rest[2], rest[1] + rest[3]};
  }
}

void run_filter(const Polyphase& filter, const float* samples, int64_t origin, int64_t first,
                size_t count, Complex* out) {
  const size_t length = 2 * filter.taps;
  const double per_phase = 1.0 / filter.phases;
  const float *from[kOutputs], *taps[kOutputs];
  const auto place = [&](size_t i, size_t output) {
    const int64_t position = filter.position(first + output) - origin * filter.phases;
    const int64_t whole = int64_t((position + 0.5) * per_phase);
    from[i] = samples + 2 * whole;
    taps[i] = filter.bank + (position - whole * filter.phases) * length;
  };
  size_t done = 0;
  // With a whole step every output has the same phase, unless rounding moves it on the way.
  const int64_t step = filter.step, moves = (int64_t(count) - 1) * step * int64_t(filter.phases);
  if (count && step == filter.step &&
      filter.position(first + count - 1) - filter.position(first) == moves) {
    for (place(0, 0); done + kOutputs <= count; done += kOutputs) {
      if (done) from[0] += 2 * step * kOutputs;
      for (size_t i = 1; i < kOutputs; ++i) from[i] = from[0] + 2 * step * i;
      filter_some<true>(from, taps, length, out + done);
    }
  }
  for (; done < count; done += kOutputs) {
    for (size_t i = 0; i < kOutputs; ++i) place(i, std::min(done + i, count - 1));
    Complex some[kOutputs];
    filter_some<false>(from, taps, length, some);
    for (size_t i = 0; i < kOutputs && done + i < count; ++i) out[done + i] = some[i];
  }
}

}  // namespace jscd::modem::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace jscd::modem {

HWY_EXPORT(run_filter);

int64_t Polyphase::outputs_within(int64_t inputs) const {
  int64_t count = std::max<int64_t>(int64_t((inputs - 1 - start) / step) - 2, 0);
  while (position(count) < inputs * int64_t(phases)) ++count;
  return count;
}

void Polyphase::run(const Complex* samples, int64_t origin, int64_t first, size_t count,
                    Complex* out) const {
  HWY_DYNAMIC_DISPATCH(run_filter)
  (*this, reinterpret_cast<const float*>(samples), origin, first, count, out);
}

}  // namespace jscd::modem
#endif
