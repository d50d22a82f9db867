#include "modem/carrier_search.h"

#include <cmath>

namespace jscd::modem {

Peak strongest_carrier(const std::vector<Complex>& sums, const Reach& reach) {
  size_t first = 0, end = sums.size();
  while (first < end && sums[first] == Complex()) ++first;
  while (first < end && sums[end - 1] == Complex()) --end;
  if (first == end) return {};
  const double span = kBlock * (end - first);
  const double frequency_step = 0.48 / span, drift_step = 2.3 / (span * span);
  const int drifts = std::lround(reach.drift / drift_step);
  const int middle = std::ceil(reach.frequency / frequency_step), count = 2 * middle + 1;
  std::vector<float> step_re(count), step_im(count), re(count), im(count);
  for (int k = 0; k < count; ++k) {
    const Complex step = turn(kBlock * (k - middle) * frequency_step);
    step_re[k] = step.real(), step_im[k] = step.imag();
  }
  Peak best;
  for (int d = -drifts; d <= drifts; ++d) {
    std::fill(re.begin(), re.end(), 0), std::fill(im.begin(), im.end(), 0);
    for (size_t i = first; i < end; ++i) {
      const double t = kBlock * (i + 0.5) - reach.pivot;
      const Complex value = times(sums[i], turn(-d * drift_step * t * t / 2));
      for (int k = 0; k < count; ++k) {  // Horner's rule
        const float turned = re[k] * step_re[k] - im[k] * step_im[k];
        im[k] = re[k] * step_im[k] + im[k] * step_re[k] + value.imag();
        re[k] = turned + value.real();
      }
    }
    // A slight preference for the guess, where the symbols cannot tell.
    const float preference = 1 - 0.002F * std::min(std::abs(d), 10);
    for (int k = 0; k < count; ++k) {
      const float power = (re[k] * re[k] + im[k] * im[k]) * preference;
      if (!(power > best.power)) continue;
      const double drift = d * drift_step;
      best = {power, (k - middle) * frequency_step - drift * reach.pivot, drift};
    }
  }
  return best;
}

}  // namespace jscd::modem
