#include "modem/sampler.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "compiler.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "modem/sampler.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace jscd::modem::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// Real taps on interleaved complex samples: the taps alternate between the two phases.
void filter_block(const float* even, const float* odd, const float* taps, int span, float* out) {
  constexpr size_t kLanes = HWY_MIN(16, HWY_LANES(float)), kVectors = 4;
  const hn::CappedTag<float, kLanes> tag;
  for (size_t at = 0; at < 2 * kBlock; at += kVectors * kLanes) {
    hn::Vec<decltype(tag)> sums[kVectors];
    for (auto& sum : sums) sum = hn::Zero(tag);
    for (int j = 0; j < span; ++j) {
      const auto first = hn::Set(tag, taps[2 * j]), second = hn::Set(tag, taps[2 * j + 1]);
      for (size_t i = 0; i < kVectors; ++i) {
        const size_t from = at + i * kLanes + 2 * j;
        sums[i] =
            sums[i] + (first * hn::LoadU(tag, even + from) + second * hn::LoadU(tag, odd + from));
      }
    }
    for (size_t i = 0; i < kVectors; ++i) hn::StoreU(sums[i], tag, out + at + i * kLanes);
  }
}

}  // namespace jscd::modem::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace jscd::modem {
namespace {

constexpr int kReach = 6, kSpan = 2 * kReach + 1;  // symbols
constexpr int kPhases = 128;

double root_raised_cosine(double t) {
  t += 1e-7;  // steps off the formula's removable singularities
  const double x = 4 * kRollOff * t;
  return (std::sin(kPi * t * (1 - kRollOff)) + x * std::cos(kPi * t * (1 + kRollOff))) /
         (kPi * t * (1 - x * x));
}

// Laurent's main pulse for a BT of 0.5, fitted to 1%. It has unit energy.
double gmsk_pulse(double t) { return 1.002 * std::exp(-t * t * (1.25 + 0.55 * t * t)); }

using Taps = std::array<float, 2 * kSpan>;
using Table = std::array<std::array<Taps, 2>, kPhases>;

Table table_of(double (*pulse)(double)) {
  Table all{};
  for (int at = 0; at < kPhases; ++at) {
    for (int j = 0; j < 2 * kSpan; ++j) {
      const double t = double(at) / kPhases + kReach - 0.5 * j, dt = 1e-3;
      // A far tail would be denormal, which is slow.
      const auto rounded = [](double value) { return std::fabs(value) < 1e-12 ? 0 : value; };
      all[at][0][j] = rounded(pulse(t) / 2);
      all[at][1][j] = rounded((pulse(t + dt) - pulse(t - dt)) / (4 * dt));
    }
  }
  return all;
}

const Taps& taps_for(Pulse pulse, int phase, bool slope) {
  static const Table tables[] = {table_of(root_raised_cosine), table_of(gmsk_pulse)};
  return tables[int(pulse)][phase][slope];
}

void turn_back(Complex* block) {
  constexpr Complex kQuarters[] = {{1, 0}, {0, -1}, {-1, 0}, {0, 1}};
  for (int i = 0; i < kBlock; ++i) block[i] = times(block[i], kQuarters[i % 4]);
}

JSCD_WIDE void tune_block(const Complex* samples, Complex middle, const Complex* steps,
                          Complex* __restrict even, Complex* __restrict odd) {
  Complex turned[2 * kBlock];
  for (int i = 0; i < 2 * kBlock; ++i) turned[i] = times(samples[i], times(middle, steps[i]));
  for (int i = 0; i < kBlock; ++i) even[i] = turned[2 * i], odd[i] = turned[2 * i + 1];
}

}  // namespace

HWY_EXPORT(filter_block);

Sampler::Sampler(const Complex* samples, size_t count, Pulse pulse)
    : pulse_(pulse),
      samples_(samples, samples + count),
      even_(count / 2 / kBlock * kBlock),
      odd_(even_.size()) {}

float Sampler::curvature() const {
  return pulse_ == Pulse::kGmsk ? 2 : kPi * kPi / 3 + kRollOff * kRollOff * (kPi * kPi - 8);
}

void Sampler::tune(const Sync& sync) {
  std::array<Complex, 2 * kBlock> steps;
  double stepped = INFINITY;  // the frequency of those steps
  for (size_t at = 0; at < even_.size(); at += kBlock) {
    const double t = at + 0.5 * kBlock - sync.start;
    if (const double now = sync.frequency + sync.drift * t; !(std::abs(now - stepped) < 5e-4)) {
      stepped = now;
      for (int i = 0; i < 2 * kBlock; ++i) steps[i] = turn(-now * (i - kBlock) / 2);
    }
    const Complex middle = turn(-t * (sync.frequency + sync.drift * t / 2));
    tune_block(&samples_[2 * at], middle, steps.data(), &even_[at], &odd_[at]);
  }
}

void Sampler::sample(const Sync& sync, size_t count, bool slope, Complex* symbols) const {
  for (size_t at = 0; at < count; at += kBlock) {
    const double first = sync.start + at + sync.clock * (at + 0.5 * kBlock) - kReach;
    if (!(first >= 0 && first + kBlock + kSpan < even_.size())) {
      std::fill_n(symbols + at, kBlock, 0);
      continue;
    }
    const size_t position = (int64_t(2 * first * kPhases) + 1) / 2, whole = position / kPhases;
    HWY_DYNAMIC_DISPATCH(filter_block)
    (reinterpret_cast<const float*>(&even_[whole]), reinterpret_cast<const float*>(&odd_[whole]),
     taps_for(pulse_, position % kPhases, slope).data(), kSpan,
     reinterpret_cast<float*>(symbols + at));
    if (pulse_ == Pulse::kGmsk) turn_back(symbols + at);
  }
}

}  // namespace jscd::modem
#endif
