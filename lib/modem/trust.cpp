#include "modem/trust.h"

#include <array>
#include <cmath>

#include "modem/blocks.h"

namespace jscd::modem {
namespace {

// Four standard errors above the mean, for one block and for nine.
constexpr float kLoudBlock = 1.75F, kLoudStretch = 1.25F;
constexpr float kLowQuantile = 0.2F, kItsShareOfTheMean = 0.85F;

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

}  // namespace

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
