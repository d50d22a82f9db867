// How well each block of a burst bears out that it is in its place.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "modem/blocks.h"
#include "modem/burst.h"

namespace jscd::modem {
namespace {

// Set by trial, on the fades of `python -m benchmarks.modem_limits`.
constexpr float kDip = 0.45F, kFadeNats = 1;
constexpr ptrdiff_t kFadeReach = 16;

// Around a dip in the energy the gain turns too fast to be foretold, and that is no sign of a
// break.
std::vector<bool> near_fades(const std::vector<float>& energies) {
  const ptrdiff_t size = energies.size();
  std::vector<bool> near(size);
  for (ptrdiff_t i = 0; i < size; ++i) {
    const auto first = energies.begin() + std::max<ptrdiff_t>(i - kFadeReach, 0);
    const auto end = energies.begin() + std::min(i + kFadeReach + 1, size);
    if (energies[i] == 0 || energies[i] > kDip * *std::max_element(first, end)) continue;
    if (energies[i] > kDip * quantile({first, end}, 0.7F)) continue;
    std::fill(near.begin() + std::max<ptrdiff_t>(i - 2, 0), near.begin() + std::min(i + 3, size),
              true);
  }
  return near;
}

// The sum of ln cosh x, with one logarithm for all.
class LogCoshSum {
 public:
  void add(float x) {
    sum_ += std::fabs(x) - float(kLn2);
    product_ *= 1 + std::exp(-2 * std::min(std::fabs(x), 20.0F));
  }
  float value() const { return sum_ + std::log(product_); }

 private:
  float sum_ = 0, product_ = 1;
};

}  // namespace

// A block whose gain has gone while its energy has stayed is not in a fade. It is held to the gain
// that its energy implies, which only the right symbols in the right place can bear.
std::vector<Burst::Claim> Burst::claims() const {
  const std::vector<float> heard = energies();
  const ptrdiff_t size = heard.size();
  std::vector<float> signals(size), noises(size);
  for (ptrdiff_t i = 0; i < size; ++i) {
    if (precisions_[i] > 0) signals[i] = power_of(gains_.best[i]), noises[i] = 1 / precisions_[i];
  }
  const float full = quantile_of_positive(signals, 0.9F),
              quiet = quantile_of_positive(noises, 0.1F);
  std::vector<Claim> result(size);
  for (ptrdiff_t i = 0; i < size; ++i) {
    if (precisions_[i] == 0) continue;
    const ptrdiff_t first = std::max<ptrdiff_t>(i - kNear, 0), end = std::min(i + kNear + 1, size);
    const float nearby = std::accumulate(&heard[first], heard.data() + end, 0.0F) / (end - first);
    const float implied =
        std::min((std::min(heard[i], nearby) / kBlock - quiet) / (1 + sampler_.leak()), full);
    const float own = power_of(gains_.foretold[i]) + kTiny * kTiny;
    result[i] = {gains_.foretold[i], precisions_[i]};
    if (2 * own > implied) continue;
    result[i] = {gains_.foretold[i] * std::sqrt(implied / own),
                 1 / std::max(noises[i] + own - implied, quiet)};
  }
  return result;
}

// Here a slip is a step in frequency that only the regular pilots do not show.
Evidence Burst::evidence_of_pilots(size_t block, Known known, const Claim& claim) const {
  const float snr = power_of(claim.gain) * claim.precision;
  Evidence evidence{};
  for (size_t at = block * kBlock; at < (block + 1) * kBlock; ++at) {
    if (known.symbols[at] == Complex()) continue;
    const float error = power_of(symbols_[at] - times(claim.gain, known.symbols[at]));
    const float nats =
        std::log1p(snr) + claim.precision * (power_of(symbols_[at]) / (1 + snr) - error);
    evidence.in_place += nats;
    if (at % kBlock == kBlock / 2) evidence.slipped += nats;
  }
  return evidence;
}

Evidence Burst::evidence_of_decisions(size_t block, Known known, bool qpsk,
                                      const Claim& claim) const {
  const float snr = power_of(claim.gain) * claim.precision;
  const Complex weight = std::conj(claim.gain) * (2 * claim.precision);
  LogCoshSum data, pilots;
  float agreement = 0, across = 0;
  for (size_t at = block * kBlock; at < (block + 1) * kBlock; ++at) {
    const Complex x = times(symbols_[at], weight);
    const bool is_known = known.symbols[at] != Complex();
    LogCoshSum& sum = is_known ? pilots : data;
    if (is_known) agreement += times(x, std::conj(known.symbols[at])).real();
    sum.add(qpsk ? kRootHalf * x.real() : x.real());
    if (qpsk) sum.add(kRootHalf * x.imag());
    across += x.imag() * x.imag();
  }
  const float heard = energy(&symbols_[block * kBlock]) * claim.precision;
  // What leaks is taken as more noise in the imaginary part.
  const float leak = sampler_.leak(), whole = snr * (1 + leak), wider = 1 + 2 * leak * snr;
  const float shared = kBlock * (std::log1p(whole) - snr) - heard * whole / (1 + whole) +
                       data.value() + (across * leak / wider - kBlock * std::log(wider)) / 2;
  return {shared + agreement, shared + pilots.value()};
}

std::vector<Evidence> Burst::evidence(Known known, Data data) const {
  const std::vector<Claim> claimed = claims();
  const std::vector<bool> fading = near_fades(energies());
  std::vector<Evidence> result(claimed.size());
  for (size_t i = 0; i < result.size(); ++i) {
    Evidence& each = result[i] =
        data == Data::kAny ? evidence_of_pilots(i, known, claimed[i])
                           : evidence_of_decisions(i, known, data == Data::kQpsk, claimed[i]);
    if (fading[i]) each.in_place = std::max({each.in_place, each.slipped, kFadeNats});
  }
  return result;
}

}  // namespace jscd::modem
