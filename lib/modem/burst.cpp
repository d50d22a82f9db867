#include "modem/burst.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "modem/blocks.h"

namespace jscd::modem {
namespace {

constexpr double kClockStep = 8e-5;  // leaves a full frame at most a third of a symbol out
// A block that holds more than this times the usual energy is taken to hold someone's burst.
constexpr float kLoud = 1.6F;
// A far louder one is ours only if its pilots agree, since a tone can pass for QPSK.
constexpr float kForeignWeight = 0.2F, kLeastAgreement = 0.7F;
constexpr float kDip = 0.45F, kFadeNats = 1;
constexpr ptrdiff_t kFadeReach = 16;
constexpr double kWorthCentring = 3e-4;
constexpr float kHighestSnr = 1e4;
// The curvature of the raised cosine at its peak.
constexpr float kCurvature = M_PI * M_PI / 3 + kRollOff * kRollOff * (M_PI * M_PI - 8);
constexpr float kTiny = 1e-9F, kRootHalf = 0.70710678F;

// A Pade approximation, since std::tanh is not vectorised.
float soft_sign(float x) {
  x = x < 3 ? x : 3;
  x = x > -3 ? x : -3;
  return x * (27 + x * x) / (27 + 9 * x * x);
}

// 1 for an ordinary block, less for a loud one, and 0 for a silent one. A strong signal may fill
// only part of the frame, so what is as loud as our own chirps is ordinary too.
std::vector<float> weights_against_bursts(const Complex* symbols, Known known,
                                          std::vector<float> energies) {
  float usual = quantile_of_positive(energies, 0.4F);
  for (size_t i = 0; i < energies.size() && known.symbols[i * kBlock] != Complex(); ++i) {
    const float ours = power_of(correlate(symbols + i * kBlock, known.symbols + i * kBlock));
    if (ours > kLeastAgreement * kBlock * energies[i]) usual = std::max(usual, energies[i]);
  }
  for (float& each : energies) each = each > 0 ? std::min(kLoud * usual / each, 1.0F) : 0;
  return energies;
}

// The share of the power around a block that its known symbols account for.
float agreement_near(ptrdiff_t block, const std::vector<Complex>& sums,
                     const std::vector<float>& counts, const std::vector<float>& energies) {
  Complex sum = 0;
  float count = 0, heard = kTiny;
  for (ptrdiff_t i = std::max<ptrdiff_t>(block - kNear, 0);
       i < std::min<ptrdiff_t>(block + kNear + 1, sums.size()); ++i) {
    sum += sums[i], count += counts[i], heard += counts[i] * energies[i] / kBlock;
  }
  return power_of(sum) / (count * heard);
}

// Around a dip in the energy the gain turns too fast to be foretold, and that is no sign of a
// break.
std::vector<bool> near_fades(const std::vector<float>& energies) {
  const ptrdiff_t size = energies.size();
  std::vector<bool> near(size);
  for (ptrdiff_t i = 0; i < size; ++i) {
    const auto first = energies.begin() + std::max<ptrdiff_t>(i - kFadeReach, 0);
    const auto end = energies.begin() + std::min(i + kFadeReach + 1, size);
    if (energies[i] == 0 || energies[i] > kDip * quantile({first, end}, 0.7F)) continue;
    std::fill(near.begin() + std::max<ptrdiff_t>(i - 2, 0), near.begin() + std::min(i + 3, size),
              true);
  }
  return near;
}

// The sum of ln cosh x, with one logarithm for all.
class LogCoshSum {
 public:
  void add(float x) {
    sum_ += std::fabs(x) - float(M_LN2);
    product_ *= 1 + std::exp(-2 * std::min(std::fabs(x), 20.0F));
  }
  float value() const { return sum_ + std::log(product_); }

 private:
  float sum_ = 0, product_ = 1;
};

}  // namespace

void Burst::start_from(const Sync& guess) {
  sync_ = guess;
  equaliser_.clear();
  sampler_.tune(sync_);
}

float Burst::search(Known known, const Reach& reach, int clock_steps) {
  const Sync guess = sync_;
  float best = 0;
  for (int step = -clock_steps; step <= clock_steps; ++step) {
    Sync trial = guess;
    trial.clock += step * kClockStep;
    trial.start -= step * kClockStep * reach.pivot;
    sample(trial, known.count, false, symbols_);
    const std::vector<float> heard = energies();
    const std::vector<float> weights = weights_against_bursts(symbols_.data(), known, heard);
    std::vector<Complex> sums(heard.size());
    float noise = kTiny;
    for (size_t i = 0; i < sums.size(); ++i) {
      const Complex* expected = known.symbols + i * kBlock;
      sums[i] = weights[i] * correlate(&symbols_[i * kBlock], expected);
      noise += weights[i] * weights[i] * heard[i] * energy(expected) / kBlock;
    }
    const Peak peak = strongest_carrier(sums, reach);
    const float power = peak.power / noise * (1 - 0.005F * std::abs(step));
    if (!(power > best)) continue;
    best = power;
    trial.drift += peak.drift;
    trial.frequency += peak.frequency;
    sync_ = trial;
  }
  sampler_.tune(sync_);
  return best;
}

void Burst::sample(const Sync& sync, size_t count, bool slope,
                   std::vector<Complex>& symbols) const {
  symbols.resize(count);
  sampler_.sample(sync, count, slope, symbols.data());
  if (!equaliser_.empty()) {
    const std::vector<Complex> raw = std::exchange(symbols, std::vector<Complex>(count));
    const ptrdiff_t size = count, middle = equaliser_.size() / 2;
    for (ptrdiff_t lag = -middle; lag < ptrdiff_t(equaliser_.size()) - middle; ++lag) {
      for (ptrdiff_t i = std::max<ptrdiff_t>(lag, 0); i < std::min(size, size + lag); ++i) {
        symbols[i] += times(equaliser_[middle + lag], raw[i - lag]);
      }
    }
  }
  for (size_t i = 0; i < count / kBlock; ++i) {
    if (i < first_ || i >= end_) std::fill_n(&symbols[i * kBlock], kBlock, 0);
  }
}

std::vector<float> Burst::energies() const {
  std::vector<float> heard(symbols_.size() / kBlock);
  for (size_t i = 0; i < heard.size(); ++i) {
    const float own = energy(&symbols_[i * kBlock]);
    heard[i] = own > kTiny ? own : 0;
  }
  return heard;
}

// Returns each block's correlation with what was expected.
std::vector<Complex> Burst::fit_gains(const Complex* expected, std::vector<float> counts,
                                      const std::vector<float>& weights) {
  std::vector<Complex> sums(counts.size()), weighted(counts.size());
  const float usual = quantile_of_positive(weights, 0.8F) + kTiny;
  for (size_t i = 0; i < sums.size(); ++i) {
    sums[i] = correlate(&symbols_[i * kBlock], expected + i * kBlock);
    weighted[i] = sums[i] * (weights[i] / usual);
    counts[i] *= weights[i] / usual;
  }
  gains_ = smooth_gains(weighted, counts);
  return sums;
}

void Burst::estimate(Known known) {
  sample(sync_, known.count, false, symbols_);
  const std::vector<float> heard = energies();
  const std::vector<float> weights = weights_against_bursts(symbols_.data(), known, heard);
  std::vector<float> counts(heard.size());
  for (size_t i = 0; i < counts.size(); ++i) counts[i] = energy(known.symbols + i * kBlock);
  const std::vector<Complex> sums = fit_gains(known.symbols, counts, weights);
  double error = 0, measured = kTiny;
  for (size_t at = 0; at < known.count; ++at) {
    if (known.symbols[at] == Complex() || weights[at / kBlock] < 1) continue;
    error += power_of(symbols_[at] - times(gains_.best[at / kBlock], known.symbols[at]));
    ++measured;
  }
  // Most blocks have one known symbol, so only its energy can show that a block is noisier.
  precisions_.assign(heard.size(), 0);
  least_noises_.assign(heard.size(), 0);
  for (size_t i = 0; i < heard.size(); ++i) {
    if (heard[i] == 0) continue;
    const float power = heard[i] / kBlock, signal = power_of(gains_.best[i]);
    const float usual = std::max<float>(error / measured, power / kHighestSnr);
    precisions_[i] = 1 / (power > kLoud * (signal + usual) ? power - signal : usual);
    least_noises_[i] =
        weights[i] < kForeignWeight && agreement_near(i, sums, counts, heard) < kLeastAgreement
            ? power
            : power / kHighestSnr;
  }
}

// In fast fading the strongest line of the carrier lies anywhere in its spread. The gains follow
// best from the middle, which their mean turn from block to block shows.
bool Burst::centre_carrier() {
  const size_t half = gains_.best.size() / 2;
  std::complex<double> turns[2] = {kTiny, kTiny};
  for (size_t i = 1; i < 2 * half; ++i) {
    if (precisions_[i] == 0 || precisions_[i - 1] == 0) continue;
    turns[i / half] += times(gains_.best[i], std::conj(gains_.best[i - 1]));
  }
  const double early = std::arg(turns[0]) / (2 * M_PI * kBlock);
  const double late = std::arg(turns[1]) / (2 * M_PI * kBlock);
  if (std::max(std::fabs(early), std::fabs(late)) < kWorthCentring) return false;
  sync_.drift += (late - early) / (half * kBlock);
  sync_.frequency += early - (late - early) / 2;
  sampler_.tune(sync_);
  return true;
}

void Burst::refine(Known known, bool qpsk, int rounds) {
  estimate(known);
  for (int step = 0; step < 3 && centre_carrier(); ++step) estimate(known);
  const std::vector<float> counts(known.count / kBlock, kBlock);
  const float along = qpsk ? kRootHalf : 1, across = qpsk ? kRootHalf : 0;
  for (int round = 0; round < rounds; ++round) {
    std::vector<Complex> expected = weighted_symbols();
    for (size_t i = 0; i < known.count; ++i) {
      const float data = power_of(known.symbols[i]) < 0.5F ? 1 : 0;
      expected[i] =
          known.symbols[i] + data * Complex(along * soft_sign(0.5F * along * expected[i].real()),
                                            across * soft_sign(0.5F * along * expected[i].imag()));
    }
    correct_timing(expected);
    sample(sync_, known.count, false, symbols_);
    const std::vector<Complex> sums = fit_gains(expected.data(), counts, precisions_);
    std::vector<float> residuals = energies();
    for (size_t i = 0; i < residuals.size(); ++i) {
      if (residuals[i] == 0) continue;
      const Complex gain = gains_.best[i];
      const float error =
          residuals[i] - 2 * times(sums[i], std::conj(gain)).real() + kBlock * power_of(gain);
      residuals[i] = std::max(error / kBlock, least_noises_[i]);
    }
    precisions_ = noise_by_block(residuals);
    for (float& each : precisions_) each = each > 0 ? 1 / each : 0;
  }
}

// One Newton step on the start and the clock together.
void Burst::correct_timing(const std::vector<Complex>& expected) {
  std::vector<Complex> slopes;
  sample(sync_, expected.size(), true, slopes);
  double weight = kTiny, moment = 0, spread = kTiny, push = 0, twist = 0;
  for (size_t i = 0; i < precisions_.size(); ++i) {
    const Complex gain = gains_.best[i];
    const size_t at = i * kBlock;
    const double t = at + 0.5 * kBlock;
    const double rise =
        precisions_[i] * times(correlate(&slopes[at], &expected[at]), std::conj(gain)).real();
    const double bend = precisions_[i] * kCurvature * power_of(gain) * energy(&expected[at]);
    weight += bend, moment += bend * t, spread += bend * t * t;
    push += rise, twist += rise * t;
  }
  const double middle = moment / weight;
  const double clock = (twist - middle * push) / (spread - middle * moment + 1e4 * weight);
  const double clock_change = std::clamp(clock, -kClockStep, kClockStep);
  sync_.clock += clock_change;
  sync_.start += std::clamp(push / weight, -0.3, 0.3) - clock_change * middle;
}

std::vector<Complex> Burst::weighted_symbols() const {
  std::vector<Complex> weighted(precisions_.size() * kBlock);
  for (size_t i = 0; i < precisions_.size(); ++i) {
    const Complex weight = std::conj(gains_.best[i]) * (4 * precisions_[i]);
    for (size_t at = i * kBlock; at < (i + 1) * kBlock; ++at)
      weighted[at] = times(symbols_[at], weight);
  }
  return weighted;
}

std::vector<float> Burst::snrs() const {
  std::vector<float> ratios = precisions_;
  for (size_t i = 0; i < ratios.size(); ++i) ratios[i] *= power_of(gains_.best[i]);
  return ratios;
}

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
    const float implied = std::min(std::min(heard[i], nearby) / kBlock - quiet, full);
    const float own = power_of(gains_.foretold[i]) + kTiny * kTiny;
    result[i] = {gains_.foretold[i], precisions_[i]};
    if (2 * own > implied) continue;
    result[i] = {gains_.foretold[i] * std::sqrt(implied / own),
                 1 / std::max(noises[i] + own - implied, quiet)};
  }
  return result;
}

std::vector<Evidence> Burst::evidence(Known known, bool qpsk) const {
  const std::vector<Claim> claimed = claims();
  const std::vector<bool> fading = near_fades(energies());
  std::vector<Evidence> result(claimed.size());
  for (size_t i = 0; i < result.size(); ++i) {
    const auto& [gain, precision] = claimed[i];
    const float snr = power_of(gain) * precision;
    const Complex weight = std::conj(gain) * (2 * precision);
    LogCoshSum data, pilots;
    float agreement = 0;
    for (size_t at = i * kBlock; at < (i + 1) * kBlock; ++at) {
      const Complex x = times(symbols_[at], weight);
      const bool is_known = known.symbols[at] != Complex();
      LogCoshSum& sum = is_known ? pilots : data;
      if (is_known) agreement += times(x, std::conj(known.symbols[at])).real();
      sum.add(qpsk ? kRootHalf * x.real() : x.real());
      if (qpsk) sum.add(kRootHalf * x.imag());
    }
    const float heard = energy(&symbols_[i * kBlock]) * precision;
    const float shared = kBlock * (std::log1p(snr) - snr) - heard * snr / (1 + snr) + data.value();
    result[i] = {shared + agreement, shared + pilots.value()};
    if (fading[i])
      result[i].in_place = std::max({result[i].in_place, result[i].slipped, kFadeNats});
  }
  return result;
}

}  // namespace jscd::modem
