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
  for (size_t k = 0; k < count; ++k) {
    const size_t position = filter.position(first + k) - origin * filter.phases;
    const float* from = samples + 2 * (position / filter.phases);
    const float* taps = filter.bank + position % filter.phases * length;
    float ways[kWays];
    for (size_t lane = 0; lane < kWays; lane += kLanes) {
      auto sum = hn::Zero(tag);
      for (size_t at = lane; at < length; at += kWays) {
        sum = sum + hn::LoadU(tag, from + at) * hn::LoadU(tag, taps + at);
      }
      hn::StoreU(sum, tag, ways + lane);
    }
    float rest[4];
    for (int i = 0; i < 4; ++i) rest[i] = (ways[i] + ways[4 + i]) + (ways[8 + i] + ways[12 + i]);
    out[k] = {rest[0] + rest[2], rest[1] + rest[3]};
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
