#include "modem/carrier_search.h"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "modem/carrier_search.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace jscd::modem::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr size_t kLanes = HWY_MIN(16, HWY_LANES(float));
constexpr hn::CappedTag<float, kLanes> kTag;
constexpr size_t kGroup = 4;  // vectors at a time, since each one's steps must wait for each other

// The power of the polynomial `values` at each of `count` points, by Horner's rule.
void powers_at(const std::vector<Complex>& values, const float* reals, const float* imaginaries,
               size_t count, float* powers) {
  for (size_t k = 0; k < count; k += kGroup * kLanes) {
    hn::Vec<decltype(kTag)> re[kGroup], im[kGroup];
    for (size_t n = 0; n < kGroup; ++n) re[n] = im[n] = hn::Zero(kTag);
    for (const Complex value : values) {
      HWY_UNROLL(4)
      for (size_t n = 0; n < kGroup; ++n) {
        const auto x = hn::LoadU(kTag, reals + k + n * kLanes);
        const auto y = hn::LoadU(kTag, imaginaries + k + n * kLanes);
        const auto turned = re[n] * x - im[n] * y;
        im[n] = re[n] * y + im[n] * x + hn::Set(kTag, value.imag());
        re[n] = turned + hn::Set(kTag, value.real());
      }
    }
    for (size_t n = 0; n < kGroup; ++n) {
      hn::StoreU(re[n] * re[n] + im[n] * im[n], kTag, powers + k + n * kLanes);
    }
  }
}

}  // namespace jscd::modem::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace jscd::modem {

HWY_EXPORT(powers_at);

Peak strongest_carrier(const std::vector<Complex>& sums, const Reach& reach) {
  size_t first = 0, end = sums.size();
  while (first < end && sums[first] == Complex()) ++first;
  while (first < end && sums[end - 1] == Complex()) --end;
  if (first == end) return {};
  const double span = kBlock * (end - first);
  const double frequency_step = 0.48 / span, drift_step = 2.3 / (span * span);
  const int drifts = std::lround(reach.drift / drift_step);
  const int middle = std::ceil(reach.frequency / frequency_step), count = 2 * middle + 1;
  const size_t padded = count + 64;  // for the widest group of vectors
  std::vector<float> step_re(padded), step_im(padded), powers(padded);
  std::vector<Complex> values(end - first);
  for (int k = 0; k < count; ++k) {
    const Complex step = turn(kBlock * (k - middle) * frequency_step);
    step_re[k] = step.real(), step_im[k] = step.imag();
  }
  // From one drift to the next, each value turns by an angle of its own.
  std::vector<Complex> turns(values.size());
  for (size_t i = 0; i < values.size(); ++i) {
    const double t = kBlock * (first + i + 0.5) - reach.pivot, cycles = drift_step * t * t / 2;
    values[i] = times(sums[first + i], turn(drifts * cycles)), turns[i] = turn(-cycles);
  }
  Peak best;
  for (int d = -drifts; d <= drifts; ++d) {
    HWY_DYNAMIC_DISPATCH(powers_at)(values, step_re.data(), step_im.data(), count, powers.data());
    std::transform(values.begin(), values.end(), turns.begin(), values.begin(),
                   [](Complex value, Complex by) { return times(value, by); });
    // A slight preference for the guess, where the symbols cannot tell.
    const float preference = 1 - 0.002F * std::min(std::abs(d), 10);
    const float* strongest = std::max_element(powers.data(), powers.data() + count);
    if (!(*strongest * preference > best.power)) continue;
    const double drift = d * drift_step, frequency = (strongest - &powers[middle]) * frequency_step;
    best = {*strongest * preference, frequency - drift * reach.pivot, drift};
  }
  return best;
}

}  // namespace jscd::modem
#endif
