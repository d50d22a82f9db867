#include "modem/smoother.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "compiler.h"

namespace jscd::modem {
namespace {

constexpr float kWidths[] = {0.8F, 1.5F, 3, 5, 8, 14, 28};  // standard deviations, in blocks
constexpr float kReach = 2.5F;                              // in those
constexpr size_t kMargin = 70, kRun = 32;

using Window = std::vector<float>;

// One side of each Gaussian, without its middle.
const std::vector<Window>& windows() {
  static const auto all = [] {
    std::vector<Window> made;
    for (const float width : kWidths) {
      Window& window = made.emplace_back();
      for (size_t step = 1; step <= kReach * width; ++step) {
        window.push_back(std::exp(-0.5F * step * step / (width * width)));
      }
    }
    return made;
  }();
  return all;
}

// Each value's neighbours under the window, without itself. `size` is a multiple of kRun.
JSCD_WIDE void around(const float* values, size_t size, const Window& window, float* sums) {
  for (const float* run = values; run < values + size; run += kRun, sums += kRun) {
    float some[kRun] = {};
    const float *left = run, *right = run;
    for (const float weight : window) {
      --left, ++right;
      for (size_t i = 0; i < kRun; ++i) some[i] += weight * (left[i] + right[i]);
    }
    std::copy_n(some, kRun, sums);
  }
}

// The real parts, the imaginary parts and the counts, each between margins of zeros.
class Rows {
 public:
  explicit Rows(size_t size) : stride_(size + 2 * kMargin), values_(3 * stride_) {}
  float* operator[](size_t row) { return &values_[row * stride_ + kMargin]; }

 private:
  size_t stride_;
  std::vector<float> values_;
};

JSCD_WIDE float error_of(Rows& own, Rows& others, size_t size) {
  const float *re = own[0], *im = own[1], *counts = own[2];
  const float *near_re = others[0], *near_im = others[1], *weights = others[2];
  float errors[kRun] = {};
  for (size_t run = 0; run < size; run += kRun) {
    for (size_t i = 0; i < kRun; ++i) {
      const size_t at = run + i;
      const float share = counts[at] / (weights[at] + 1e-6F);
      const float x = re[at] - share * near_re[at], y = im[at] - share * near_im[at];
      errors[i] += (x * x + y * y) / (counts[at] + 1e-6F);
    }
  }
  return std::accumulate(errors, errors + kRun, 0.0F);
}

}  // namespace

Gains smooth_gains(const std::vector<Complex>& sums, const std::vector<float>& counts) {
  const size_t size = sums.size(), padded = (size + kRun - 1) / kRun * kRun;
  Rows own(padded), trial(padded), best(padded);
  for (size_t i = 0; i < size; ++i) {
    own[0][i] = sums[i].real(), own[1][i] = sums[i].imag(), own[2][i] = counts[i];
  }
  float least_error = INFINITY;
  for (const Window& window : windows()) {
    for (size_t row = 0; row < 3; ++row) around(own[row], padded, window, trial[row]);
    const float error = error_of(own, trial, padded);
    if (error < least_error) least_error = error, std::swap(best, trial);
  }
  Gains gains{std::vector<Complex>(size), std::vector<Complex>(size)};
  for (size_t i = 0; i < size && least_error < INFINITY; ++i) {
    const Complex rest(best[0][i], best[1][i]);
    gains.foretold[i] = rest / (best[2][i] + 1e-6F);
    gains.best[i] = (rest + sums[i]) / (best[2][i] + counts[i] + 1e-6F);
  }
  return gains;
}

}  // namespace jscd::modem
