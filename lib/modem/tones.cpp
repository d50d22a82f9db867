#include "modem/tones.h"

#include <array>

#include "compiler.h"
#include "modem/blocks.h"

namespace jscd::modem {
namespace {

constexpr size_t kStretches = 8, kGroup = 32, kGroups = kToneBins / kGroup;
// Set by trial, on the impairments of `python -m benchmarks.modem_limits`.
constexpr float kTimesTheFloor = 6;

using Spectrum = std::array<float, kToneBins>;

// The stretches lie side by side, so that one vector transforms them all.
struct Point {
  float re[kStretches], im[kStretches];
};

struct Tables {
  Tables() {
    for (size_t i = 0; i < kToneBins; ++i) {
      taper[i] = (1 - turn(i / (kToneBins - 1.0)).real()) / 2;
      turns[i] = turn(-double(i) / kToneBins);
      reversed[i] = reversed[i / 2] / 2 + i % 2 * kToneBins / 2;
    }
  }
  Spectrum taper{};
  std::array<Complex, kToneBins> turns;
  std::array<uint16_t, kToneBins> reversed{};
};

inline void butterfly(Point& __restrict a, Point& __restrict b, Complex by) {
  for (size_t n = 0; n < kStretches; ++n) {
    const float re = a.re[n] - b.re[n], im = a.im[n] - b.im[n];
    a.re[n] += b.re[n], a.im[n] += b.im[n];
    b.re[n] = re * by.real() - im * by.imag(), b.im[n] = re * by.imag() + im * by.real();
  }
}

// By decimation in frequency (Gentleman and Sande, 1966), which leaves the bins' bits reversed.
JSCD_WIDE void transform(Point* points, const Complex* turns) {
  for (size_t half = kToneBins / 2, step = 1; half; half /= 2, step *= 2) {
    for (Point* run = points; run < points + kToneBins; run += 2 * half) {
      for (size_t i = 0; i < half; ++i) butterfly(run[i], run[half + i], turns[i * step]);
    }
  }
}

// Each is at one level, or a signal that fills half of them would leave a very ragged median. That
// is their upper quartile, which a narrow burst does not move.
std::vector<Spectrum> spectra_of(const Complex* samples, size_t count) {
  static const Tables tables;
  std::vector<Point> points(kToneBins);
  for (size_t n = 0; n < kStretches; ++n) {
    const Complex* stretch = samples + n * (count - kToneBins) / (kStretches - 1);
    for (size_t i = 0; i < kToneBins; ++i) {
      points[i].re[n] = stretch[i].real() * tables.taper[i];
      points[i].im[n] = stretch[i].imag() * tables.taper[i];
    }
  }
  transform(points.data(), tables.turns.data());
  std::vector<Spectrum> spectra(kStretches);
  std::vector<float> some(kToneBins / 4);
  for (size_t n = 0; n < kStretches; ++n) {
    for (size_t i = 0; i < kToneBins; ++i) {
      spectra[n][tables.reversed[i]] = power_of({points[i].re[n], points[i].im[n]});
    }
    for (size_t i = 0; i < some.size(); ++i) some[i] = spectra[n][4 * i];
    const float gain = 1 / (quantile(some, 0.755F) + 1e-20F);
    for (float& power : spectra[n]) power *= gain;
  }
  return spectra;
}

// The upper half is bubbled out.
const Spectrum& median_of(std::vector<Spectrum>& spectra) {
  for (size_t top = kStretches - 1; top >= kStretches / 2; --top) {
    for (size_t n = 0; n < top; ++n) {
      float* __restrict less = spectra[n].data(), * __restrict more = spectra[top].data();
      for (size_t i = 0; i < kToneBins; ++i) {
        const float a = less[i], b = more[i];
        less[i] = a < b ? a : b, more[i] = a > b ? a : b;
      }
    }
  }
  return spectra[kStretches / 2];
}

}  // namespace

std::vector<int> steady_tones(const Complex* samples, size_t count) {
  size_t first = 0, last = count ? (count - 1) / kGroup * kGroup : 0;
  while (first < last && samples[first] == Complex()) first += kGroup;
  while (first < last && samples[last] == Complex()) last -= kGroup;
  if (last - first < 3 * kToneBins) return {};
  std::vector<Spectrum> spectra = spectra_of(samples + first, last - first);
  const Spectrum& powers = median_of(spectra);
  std::array<float, kGroups> floors{};
  for (size_t group = 0; group < kGroups; ++group) {
    const float* start = &powers[group * kGroup];
    floors[group] = quantile({start, start + kGroup}, 0.52F);
  }
  const float least = 1e-3F * *std::max_element(floors.begin(), floors.end());
  std::vector<int> tones;
  for (size_t bin = 0; bin < kToneBins; ++bin) {
    // The signal's own spectrum has slopes, so a bin is judged against the higher side.
    const size_t group = bin / kGroup;
    const float floor = std::max(
        {floors[(group + kGroups - 1) % kGroups], floors[group], floors[(group + 1) % kGroups]});
    if (powers[bin] > kTimesTheFloor * (floor + least)) tones.push_back(bin);
  }
  return tones;
}

}  // namespace jscd::modem
