#include "modem/burst.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "modem/smoother.h"

namespace jscd::modem {
namespace {

// The search's grid. Its steps leave a full frame an eighth of a cycle, or a third of a symbol,
// out.
constexpr int kWideFrequencies = 96, kWideDriftSteps = 7, kWideClockSteps = 2;
constexpr int kNarrowFrequencies = 32, kNarrowDriftSteps = 3;
constexpr double kFrequencyStep = 6e-5, kDriftStep = 3.5e-8, kClockStep = 8e-5;
// The curvature of the raised cosine at its peak.
constexpr float kCurvature = M_PI * M_PI / 3 + kRollOff * kRollOff * (M_PI * M_PI - 8);
constexpr float kTiny = 1e-9F, kRootHalf = 0.70710678F;

// A Pade approximation, since std::tanh is not vectorised.
float soft_sign(float x) {
  x = x < 3 ? x : 3;
  x = x > -3 ? x : -3;
  return x * (27 + x * x) / (27 + 9 * x * x);
}

// Sum of a conj(b) over one block. Separate partial sums let the compiler use vectors.
Complex correlate(const Complex* a, const Complex* b) {
  constexpr int kWays = 8;
  const float *x = reinterpret_cast<const float*>(a), *y = reinterpret_cast<const float*>(b);
  float straight[kWays] = {}, crossed[kWays] = {};
  for (int at = 0; at < 2 * kBlock; at += kWays) {
    for (int i = 0; i < kWays; ++i) {
      straight[i] += x[at + i] * y[at + i];
      crossed[i] += x[at + (i ^ 1)] * y[at + i];
    }
  }
  Complex sum = 0;
  for (int i = 0; i < kWays; i += 2)
    sum += Complex(straight[i] + straight[i + 1], crossed[i] - crossed[i + 1]);
  return sum;
}

float energy(const Complex* block) { return correlate(block, block).real(); }

struct Peak {
  float power = 0;
  double frequency = 0, drift = 0;  // the frequency is that at the frame's middle
};

// `sums` are of pairs of blocks.
template <int kFrequencies>
Peak strongest_carrier(const std::vector<Complex>& sums, int drift_steps) {
  const auto frequency = [](int k) { return (k - 0.5 * kFrequencies) * kFrequencyStep; };
  float step_re[kFrequencies], step_im[kFrequencies];
  for (int k = 0; k < kFrequencies; ++k) {
    const Complex step = turn(2 * kBlock * frequency(k));
    step_re[k] = step.real(), step_im[k] = step.imag();
  }
  Peak best;
  for (int d = -drift_steps; d <= drift_steps; ++d) {
    float re[kFrequencies] = {}, im[kFrequencies] = {};
    for (size_t i = 0; i < sums.size(); ++i) {
      const double t = 2 * kBlock * (i + 0.5 - 0.5 * sums.size());
      const Complex value = times(sums[i], turn(-d * kDriftStep * t * t / 2));
      for (int k = 0; k < kFrequencies; ++k) {  // Horner's rule
        const float turned = re[k] * step_re[k] - im[k] * step_im[k];
        im[k] = re[k] * step_im[k] + im[k] * step_re[k] + value.imag();
        re[k] = turned + value.real();
      }
    }
    for (int k = 0; k < kFrequencies; ++k) {
      // A slight preference for the guess, where a short frame cannot tell.
      const float power = (re[k] * re[k] + im[k] * im[k]) * (1 - 0.002F * std::abs(d));
      if (power > best.power) best = {power, frequency(k), d * kDriftStep};
    }
  }
  return best;
}

}  // namespace

float Burst::search(Known known, bool wide) {
  const Sync guess = sync_;
  const int clock_steps = wide ? kWideClockSteps : 0;
  sampler_.tune(guess);
  float best = 0;
  for (int step = -clock_steps; step <= clock_steps; ++step) {
    Sync trial = guess;
    trial.clock += step * kClockStep;
    symbols_.resize(known.count);
    sampler_.sample(trial, known.count, false, symbols_.data());
    std::vector<Complex> sums((known.count / kBlock + 1) / 2);
    float noise = kTiny;
    for (size_t at = 0; at < known.count; at += kBlock) {
      sums[at / (2 * kBlock)] += correlate(&symbols_[at], known.symbols + at);
      noise += energy(&symbols_[at]) * energy(known.symbols + at) / kBlock;
    }
    const Peak peak = wide ? strongest_carrier<kWideFrequencies>(sums, kWideDriftSteps)
                           : strongest_carrier<kNarrowFrequencies>(sums, kNarrowDriftSteps);
    const float power = peak.power / noise * (1 - 0.005F * std::abs(step));
    if (!(power > best)) continue;
    best = power;
    trial.drift += peak.drift;
    trial.frequency += peak.frequency - peak.drift * known.count / 2;
    sync_ = trial;
  }
  sampler_.tune(sync_);
  return best;
}

void Burst::sample(size_t count, bool slope, std::vector<Complex>& symbols) const {
  symbols.resize(count);
  sampler_.sample(sync_, count, slope, symbols.data());
  if (equaliser_.empty()) return;
  const std::vector<Complex> raw = std::exchange(symbols, std::vector<Complex>(count));
  const ptrdiff_t size = count, middle = equaliser_.size() / 2;
  for (ptrdiff_t lag = -middle; lag < ptrdiff_t(equaliser_.size()) - middle; ++lag) {
    for (ptrdiff_t i = std::max<ptrdiff_t>(lag, 0); i < std::min(size, size + lag); ++i) {
      symbols[i] += times(equaliser_[middle + lag], raw[i - lag]);
    }
  }
}

void Burst::estimate(Known known) {
  sample(known.count, false, symbols_);
  std::vector<float> counts(known.count / kBlock);
  for (size_t i = 0; i < counts.size(); ++i) counts[i] = energy(known.symbols + i * kBlock);
  fit(known.symbols, counts, true);
}

void Burst::fit(const Complex* expected, const std::vector<float>& counts, bool only_known) {
  std::vector<Complex> sums(counts.size());
  for (size_t i = 0; i < sums.size(); ++i)
    sums[i] = correlate(&symbols_[i * kBlock], expected + i * kBlock);
  gains_ = smooth_gains(sums, counts);
  double error = 0, power = 0, measured = kTiny;
  for (size_t i = 0; i < sums.size(); ++i) {
    float heard = only_known ? 0 : energy(&symbols_[i * kBlock]);
    for (size_t at = i * kBlock; only_known && at < (i + 1) * kBlock; ++at) {
      heard += std::norm(symbols_[at]) * std::norm(expected[at]);
    }
    if (heard == 0) continue;  // past the end of a recording
    error +=
        heard - 2 * times(sums[i], std::conj(gains_[i])).real() + counts[i] * std::norm(gains_[i]);
    power += heard;
    measured += counts[i];
  }
  noise_ = std::max(error, 1e-4 * power) / measured + kTiny;
}

void Burst::refine(Known known, bool qpsk, int rounds) {
  estimate(known);
  const std::vector<float> counts(known.count / kBlock, kBlock);
  const float along = qpsk ? kRootHalf : 1, across = qpsk ? kRootHalf : 0;
  for (int round = 0; round < rounds; ++round) {
    std::vector<Complex> expected = weighted_symbols();
    for (size_t i = 0; i < known.count; ++i) {
      const float data = std::norm(known.symbols[i]) < 0.5F ? 1 : 0;
      expected[i] =
          known.symbols[i] + data * Complex(along * soft_sign(0.5F * along * expected[i].real()),
                                            across * soft_sign(0.5F * along * expected[i].imag()));
    }
    correct_timing(expected);
    sample(known.count, false, symbols_);
    fit(expected.data(), counts, false);
  }
}

// One Newton step on the start and the clock together.
void Burst::correct_timing(const std::vector<Complex>& expected) {
  std::vector<Complex> slopes;
  sample(expected.size(), true, slopes);
  double weight = kTiny, moment = 0, spread = kTiny, push = 0, twist = 0;
  for (size_t i = 0; i < gains_.size(); ++i) {
    const size_t at = i * kBlock;
    const double t = at + 0.5 * kBlock;
    const double rise = times(correlate(&slopes[at], &expected[at]), std::conj(gains_[i])).real();
    const double bend = kCurvature * std::norm(gains_[i]) * energy(&expected[at]);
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
  std::vector<Complex> weighted(gains_.size() * kBlock);
  for (size_t i = 0; i < gains_.size(); ++i) {
    const Complex weight = std::conj(gains_[i]) * (4 / noise_);
    for (size_t at = i * kBlock; at < (i + 1) * kBlock; ++at)
      weighted[at] = times(symbols_[at], weight);
  }
  return weighted;
}

std::vector<float> Burst::symbol_snrs() const {
  std::vector<float> snrs;
  for (const Complex gain : gains_) snrs.insert(snrs.end(), kBlock, std::norm(gain) / noise_);
  return snrs;
}

float Burst::snr() const {
  float power = 0;
  for (const Complex gain : gains_) power += std::norm(gain) / gains_.size();
  return power / noise_;
}

}  // namespace jscd::modem
