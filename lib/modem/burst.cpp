#include "modem/burst.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "compiler.h"
#include "modem/blocks.h"

namespace jscd::modem {
namespace {

constexpr double kClockStep = 8e-5;  // leaves a full frame at most a third of a symbol out
// The thresholds were set by trial, on the impairments of `python -m benchmarks.modem_limits`.
// A block that holds more than this times the usual energy is taken to hold someone's burst.
constexpr float kLoud = 1.6F;
// A far louder one is ours only if its pilots agree, since a tone can pass for QPSK.
constexpr float kForeignWeight = 0.2F, kLeastAgreement = 0.7F;
constexpr double kWorthCentring = 3e-4;
constexpr float kHighestSnr = 1e4;
// The curvature of the mean power of unknown symbols, at its peak.
constexpr float kPowerCurvature = kRollOff * kPi * kPi / 2;

// A Pade approximation, since std::tanh is not vectorised.
float soft_sign(float x) {
  x = x < 3 ? x : 3;
  x = x > -3 ? x : -3;
  return x * (27 + x * x) / (27 + 9 * x * x);
}

// From weighted symbols to the mean of what each may have been.
JSCD_WIDE void decide(Complex* __restrict symbols, Known known, bool qpsk) {
  const float along = qpsk ? kRootHalf : 1, across = qpsk ? kRootHalf : 0;
  for (size_t i = 0; i < known.count; ++i) {
    const float data = power_of(known.symbols[i]) < 0.5F ? 1 : 0;
    symbols[i] =
        known.symbols[i] + data * Complex(along * soft_sign(0.5F * along * symbols[i].real()),
                                          across * soft_sign(0.5F * along * symbols[i].imag()));
  }
}

JSCD_WIDE void scale_block(const Complex* symbols, Complex weight, Complex* __restrict scaled) {
  for (int i = 0; i < kBlock; ++i) scaled[i] = times(symbols[i], weight);
}

// 1 for an ordinary block, less for a loud one, and 0 for a silent one. A strong signal may fill
// only part of the frame, so what is as loud as our own chirps is ordinary too.
std::vector<float> weights_against_bursts(const Complex* symbols, Known known,
                                          std::vector<float> energies, float leak) {
  float usual = quantile_of_positive(energies, 0.4F);
  for (size_t i = 0; i < energies.size() && known.symbols[i * kBlock] != Complex(); ++i) {
    const float ours = power_of(correlate(symbols + i * kBlock, known.symbols + i * kBlock));
    if (ours * (1 + leak) > kLeastAgreement * kBlock * energies[i])
      usual = std::max(usual, energies[i]);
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
    const std::vector<float> weights =
        weights_against_bursts(symbols_.data(), known, heard, sampler_.leak());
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
  const std::vector<float> weights =
      weights_against_bursts(symbols_.data(), known, heard, sampler_.leak());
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
        weights[i] < kForeignWeight &&
                agreement_near(i, sums, counts, heard) * (1 + sampler_.leak()) < kLeastAgreement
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
  const double early = std::arg(turns[0]) / (2 * kPi * kBlock);
  const double late = std::arg(turns[1]) / (2 * kPi * kBlock);
  if (std::max(std::fabs(early), std::fabs(late)) < kWorthCentring) return false;
  sync_.drift += (late - early) / (half * kBlock);
  sync_.frequency += early - (late - early) / 2;
  sampler_.tune(sync_);
  return true;
}

void Burst::refine(Known known, Data data, int rounds) {
  estimate(known);
  for (int step = 0; step < 3 && centre_carrier(); ++step) estimate(known);
  for (int round = 0; round < rounds; ++round) {
    data == Data::kAny ? refine_by_pilots(known) : refine_by_decisions(known, data == Data::kQpsk);
  }
}

void Burst::refine_by_decisions(Known known, bool qpsk) {
  const std::vector<float> counts(known.count / kBlock, kBlock);
  std::vector<Complex> expected = weighted_symbols();
  decide(expected.data(), known, qpsk);
  std::vector<float> curvatures(counts.size());
  for (size_t i = 0; i < counts.size(); ++i)
    curvatures[i] = sampler_.curvature() * energy(&expected[i * kBlock]);
  correct_timing(expected, curvatures);
  sample(sync_, known.count, false, symbols_);
  const std::vector<Complex> sums = fit_gains(expected.data(), counts, precisions_);
  std::vector<float> residuals = energies();
  for (size_t i = 0; i < residuals.size(); ++i) {
    if (residuals[i] == 0) continue;
    const Complex gain = gains_.best[i];
    const float fit = 2 * times(sums[i], std::conj(gain)).real(), own = kBlock * power_of(gain);
    // Where neighbours leak, only the real part shows the noise.
    const float error =
        sampler_.leak() > 0 ? 2 * (real_energy(i) - fit + own) : residuals[i] - fit + own;
    residuals[i] = std::max(error / kBlock, least_noises_[i]);
  }
  set_noises(noise_by_block(residuals));
}

// Of a block's parts that lie along its gain.
float Burst::real_energy(size_t block) const {
  const Complex gain = gains_.best[block];
  float sum = 0;
  for (size_t at = block * kBlock; at < (block + 1) * kBlock; ++at) {
    const float along = times(symbols_[at], std::conj(gain)).real();
    sum += along * along;
  }
  return sum / (power_of(gain) + kTiny * kTiny);
}

// The data still helps the timing, since its power is greatest at the right instant.
void Burst::refine_by_pilots(Known known) {
  std::vector<Complex> expected = weighted_symbols();
  std::vector<float> curvatures = snrs();
  for (size_t i = 0; i < curvatures.size(); ++i) {
    const float snr = curvatures[i], pilots = energy(known.symbols + i * kBlock);
    for (size_t at = i * kBlock; at < (i + 1) * kBlock; ++at) {
      expected[at] =
          known.symbols[at] == Complex() ? expected[at] / (4 + 4 * snr) : known.symbols[at];
    }
    curvatures[i] =
        sampler_.curvature() * pilots + kPowerCurvature * (kBlock - pilots) * snr / (1 + snr);
  }
  correct_timing(expected, curvatures);
  estimate(known);
  const std::vector<float> heard = energies();
  std::vector<PilotErrors> errors(heard.size());
  for (size_t i = 0; i < errors.size(); ++i) {
    if (heard[i] == 0) continue;
    const float pilots = energy(known.symbols + i * kBlock);
    // A lone pilot has pulled its own block's gain towards itself.
    const Complex gain = pilots < 3 ? gains_.foretold[i] : gains_.best[i];
    errors[i] = {0, pilots, heard[i] / kBlock, power_of(gains_.best[i])};
    for (size_t at = i * kBlock; at < (i + 1) * kBlock; ++at) {
      if (known.symbols[at] == Complex()) continue;
      errors[i].sum += power_of(symbols_[at] - times(gain, known.symbols[at]));
    }
    errors[i].sum = std::max(errors[i].sum, pilots * errors[i].power / kHighestSnr);
  }
  set_noises(noise_by_pilots(errors));
}

void Burst::set_noises(std::vector<float> noises) {
  for (float& each : noises) each = each > 0 ? 1 / each : 0;
  precisions_ = std::move(noises);
}

// One Newton step on the start and the clock together.
void Burst::correct_timing(const std::vector<Complex>& expected,
                           const std::vector<float>& curvatures) {
  std::vector<Complex> slopes;
  sample(sync_, expected.size(), true, slopes);
  double weight = kTiny, moment = 0, spread = kTiny, push = 0, twist = 0;
  for (size_t i = 0; i < precisions_.size(); ++i) {
    const Complex gain = gains_.best[i];
    const size_t at = i * kBlock;
    const double t = at + 0.5 * kBlock;
    const double rise =
        precisions_[i] * times(correlate(&slopes[at], &expected[at]), std::conj(gain)).real();
    const double bend = precisions_[i] * power_of(gain) * curvatures[i];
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
    scale_block(&symbols_[i * kBlock], weight, &weighted[i * kBlock]);
  }
  return weighted;
}

std::vector<float> Burst::snrs() const {
  std::vector<float> ratios = precisions_;
  for (size_t i = 0; i < ratios.size(); ++i) ratios[i] *= power_of(gains_.best[i]);
  return ratios;
}

}  // namespace jscd::modem
