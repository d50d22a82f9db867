// The matched filter: from two samples a symbol to symbols, at a given timing and carrier.
#pragma once

#include <complex>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace jscd::modem {

using Complex = std::complex<float>;

// Timing, gain and noise are taken as constant over this many symbols.
constexpr int kBlock = 32;
constexpr double kRollOff = 0.35;
constexpr double kPi = 3.14159265358979323846, kLn2 = 0.69314718055994530942;

// Without the checks for infinities that make std::complex slow.
inline Complex times(Complex a, Complex b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

inline Complex turn(double cycles) {
  return std::polar(1.0F, float(2 * kPi * (cycles - std::floor(cycles))));
}

// Times are in the receiver's symbols from the first sample, frequencies in cycles a symbol.
struct Sync {
  double start;      // of the frame's first symbol
  double clock;      // the sender's symbol is longer than ours by this share
  double frequency;  // at the start
  double drift;      // of the frequency, a symbol
};

// GMSK is nearly a sum of pulses, each a quarter turn on from the last (Laurent, 1986). Turned
// back, its symbols are BPSK in the real part, and their neighbours leak into the imaginary part.
enum class Pulse : uint8_t { kRootRaisedCosine, kGmsk };

class Sampler {
 public:
  Sampler(const Complex* samples, size_t count, Pulse pulse);

  // The power that leaks into a symbol's imaginary part, over its own.
  float leak() const { return pulse_ == Pulse::kGmsk ? 0.37F : 0; }

  // Of the filtered pulse, at its peak.
  float curvature() const;

  // Takes the carrier off, for all later calls.
  void tune(const Sync& sync);

  // `count` is a multiple of kBlock. With `slope`, gives the filter's derivative in time.
  void sample(const Sync& sync, size_t count, bool slope, Complex* symbols) const;

 private:
  Pulse pulse_;
  std::vector<Complex> samples_, even_, odd_;
};

}  // namespace jscd::modem
