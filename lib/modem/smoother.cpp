#include "modem/smoother.h"

#include <cmath>

namespace jscd::modem {
namespace {

constexpr float kWidths[] = {0.8F, 1.5F, 3, 5, 8, 14, 28};  // standard deviations, in blocks

// Each value's neighbours under a Gaussian window, without itself.
std::vector<float> around(const float* values, size_t size, size_t spacing, float width) {
  std::vector<float> sums(size);
  for (size_t step = 1; step <= 2.5F * width && step * spacing < size; ++step) {
    const float weight = std::exp(-0.5F * step * step / (width * width));
    const size_t shift = step * spacing;
    for (size_t i = shift; i < size; ++i) sums[i] += weight * values[i - shift];
    for (size_t i = shift; i < size; ++i) sums[i - shift] += weight * values[i];
  }
  return sums;
}

}  // namespace

Gains smooth_gains(const std::vector<Complex>& sums, const std::vector<float>& counts) {
  const size_t size = sums.size();
  Gains best{std::vector<Complex>(size), std::vector<Complex>(size)}, gains = best;
  float least_error = INFINITY;
  for (const float width : kWidths) {
    const auto others = around(reinterpret_cast<const float*>(sums.data()), 2 * size, 2, width);
    const auto weights = around(counts.data(), size, 1, width);
    float error = 0;
    for (size_t i = 0; i < size; ++i) {
      const Complex rest(others[2 * i], others[2 * i + 1]);
      gains.foretold[i] = rest / (weights[i] + 1e-6F);
      error += std::norm(sums[i] - gains.foretold[i] * counts[i]) / (counts[i] + 1e-6F);
      gains.best[i] = (rest + sums[i]) / (weights[i] + counts[i] + 1e-6F);
    }
    if (error < least_error) least_error = error, best = gains;
  }
  return best;
}

}  // namespace jscd::modem
