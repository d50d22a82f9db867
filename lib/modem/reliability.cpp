#include "modem/reliability.h"

#include <array>
#include <cmath>
#include <utility>

#include "modem/blocks.h"

namespace jscd::modem {
namespace {

// These were set by trial, on the impairments of `python -m benchmarks.modem_limits`.
// Four standard errors above the mean, for one block and for nine.
constexpr float kLoudBlock = 1.75F, kLoudStretch = 1.25F;
constexpr float kLowQuantile = 0.2F, kItsShareOfTheMean = 0.85F;
// Analog values make a block's power vary, so it counts sooner where the pilots are wrong too.
constexpr float kLoudAndWrong = 1.6F, kLoudAnyway = 2.2F;
// Blocks on either side, and a mean error of their pilots that noise alone rarely gives.
constexpr std::pair<ptrdiff_t, float> kWrongStretches[] = {{1, 4}, {8, 2}};
constexpr float kPilotsShareOfTheMean = 0.64F;

// The chance, at each block, of losing the signal or regaining it.
constexpr double kBreak = 3e-4;

using States = std::array<double, 3>;  // in place, slipped, lost

States step(const States& from, double slip) {
  const double slips = slip * (from[1] - from[0]), breaks = kBreak * (from[2] - from[0]);
  const double between = kBreak * (from[2] - from[1]);
  return {from[0] + slips + breaks, from[1] - slips + between, from[2] - breaks - between};
}

States product(const States& a, const States& b) {
  const States both = {a[0] * b[0], a[1] * b[1], a[2] * b[2]};
  const double total = both[0] + both[1] + both[2];
  return {both[0] / total, both[1] / total, both[2] / total};
}

// The mean error of the blocks from `first` to `end` that are not yet known to be noisy.
float mean_error(const std::vector<PilotErrors>& errors, const std::vector<float>& noises,
                 ptrdiff_t first, ptrdiff_t end) {
  float sum = 0, count = kTiny;
  for (ptrdiff_t i = std::max<ptrdiff_t>(first, 0); i < std::min<ptrdiff_t>(end, errors.size());
       ++i) {
    if (noises[i] == 0) sum += errors[i].sum, count += errors[i].count;
  }
  return sum / count;
}

}  // namespace

std::vector<float> noise_by_pilots(const std::vector<PilotErrors>& errors) {
  const ptrdiff_t size = errors.size();
  std::vector<float> noises(size), near(size);
  for (ptrdiff_t i = 0; i < size; ++i) near[i] = mean_error(errors, noises, i - 1, i + 2);
  const float rough = quantile_of_positive(near, kLowQuantile) / kPilotsShareOfTheMean;
  for (ptrdiff_t i = 0; i < size; ++i) {
    const float excess = errors[i].power / (errors[i].signal + rough + kTiny);
    if (excess > (near[i] > 2 * rough ? kLoudAndWrong : kLoudAnyway)) {
      noises[i] = errors[i].power - errors[i].signal;
    }
  }
  for (const auto& [reach, times_usual] : kWrongStretches) {
    const std::vector<float> before = noises;
    for (ptrdiff_t i = 0; i < size; ++i) {
      const float mean = mean_error(errors, before, i - reach, i + reach + 1);
      if (noises[i] == 0 && mean > times_usual * rough) noises[i] = mean;
    }
  }
  const float usual = mean_error(errors, noises, 0, size);
  for (ptrdiff_t i = 0; i < size; ++i) {
    noises[i] = errors[i].count == 0 ? 0 : std::max(noises[i], usual);
  }
  return noises;
}

std::vector<float> noise_by_block(const std::vector<float>& residuals) {
  const float rough = quantile_of_positive(residuals, kLowQuantile) / kItsShareOfTheMean;
  const float loud = kLoudBlock * rough;
  const ptrdiff_t size = residuals.size();
  std::vector<float> noises(size);
  double total = 0, quiet = 0;
  for (ptrdiff_t i = 0; i < size; ++i) {
    float sum = 0, count = 0;
    for (ptrdiff_t j = std::max<ptrdiff_t>(i - kNear, 0); j < std::min(i + kNear + 1, size); ++j) {
      if (residuals[j] > 0 && residuals[j] <= loud) sum += residuals[j], ++count;
    }
    if (residuals[i] > loud) {
      noises[i] = residuals[i];
    } else if (residuals[i] > 0 && sum > kLoudStretch * rough * count) {
      noises[i] = sum / count;
    } else if (residuals[i] > 0) {
      total += residuals[i], ++quiet;
    }
  }
  for (ptrdiff_t i = 0; i < size; ++i) {
    if (residuals[i] > 0 && noises[i] == 0) noises[i] = total / quiet;
  }
  return noises;
}

std::vector<float> doubts(const std::vector<Evidence>& evidence, float snr) {
  // The more noise there is, the more of the ways to lose samples look like a clean slip.
  const double slip = std::max(2e-3 / std::pow(1 + snr, 3), 1e-6);
  std::vector<States> likelihoods, forward;
  States chances = {1, 1, 1};
  for (const auto& [in_place, slipped] : evidence) {
    const double most = std::max({in_place, slipped, 0.0F});
    likelihoods.push_back({std::exp(in_place - most), std::exp(slipped - most), std::exp(-most)});
    chances = product(step(chances, slip), likelihoods.back());
    forward.push_back(chances);
  }
  std::vector<float> result(evidence.size());
  States ahead = {1, 1, 1};
  for (size_t i = evidence.size(); i-- > 0;) {
    const States both = product(forward[i], ahead);
    result[i] = both[1] + both[2];
    ahead = step(product(ahead, likelihoods[i]), slip);
  }
  return result;
}

}  // namespace jscd::modem
