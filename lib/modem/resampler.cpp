#include "modem/resampler.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "modem/resampler.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace jscd::modem::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// The sums are taken in the same order at every vector width, so all processors agree.
void run_filter(const Polyphase& filter, const float* samples, int64_t origin, int64_t first,
                size_t count, Complex* out) {
  constexpr size_t kWays = 2 * kTapGroup, kLanes = HWY_MIN(kWays, HWY_LANES(float));
  const hn::CappedTag<float, kLanes> tag;
  const size_t length = 2 * filter.taps;
  const double per_phase = 1.0 / filter.phases;
  // A few outputs at a time, since each one's additions must wait for each other.
  constexpr size_t kOutputs = 4;
  for (size_t k = 0; k < count; k += kOutputs) {
    const float *from[kOutputs], *taps[kOutputs];
    for (size_t i = 0; i < kOutputs; ++i) {
      const int64_t position =
          filter.position(first + std::min(k + i, count - 1)) - origin * filter.phases;
      const int64_t whole = int64_t((position + 0.5) * per_phase);
      from[i] = samples + 2 * whole;
      taps[i] = filter.bank + (position - whole * filter.phases) * length;
    }
    float ways[kOutputs][kWays];
    for (size_t lane = 0; lane < kWays; lane += kLanes) {
      hn::Vec<decltype(tag)> sums[kOutputs];
      for (auto& sum : sums) sum = hn::Zero(tag);
      for (size_t at = lane; at < length; at += kWays) {
        for (size_t i = 0; i < kOutputs; ++i) {
          sums[i] = sums[i] + hn::LoadU(tag, from[i] + at) * hn::LoadU(tag, taps[i] + at);
        }
      }
      for (size_t i = 0; i < kOutputs; ++i) hn::StoreU(sums[i], tag, ways[i] + lane);
    }
    for (size_t i = 0; i < std::min(kOutputs, count - k); ++i) {
      const float* way = ways[i];
      float rest[4];
      for (int j = 0; j < 4; ++j) rest[j] = (way[j] + way[4 + j]) + (way[8 + j] + way[12 + j]);
      out[k + i] = {rest[0] + rest[2], rest[1] + rest[3]};
    }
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
