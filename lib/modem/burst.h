// One frame's samples, estimated as a whole. Nothing is fed back symbol by symbol, so there is no
// loop to slip.
#pragma once

#include <vector>

#include "modem/sampler.h"

namespace jscd::modem {

// A frame's symbols where they are known, and zero where they carry data.
struct Known {
  const Complex* symbols;
  size_t count;  // a multiple of kBlock
};

class Burst {
 public:
  Burst(const Complex* samples, size_t count, const Sync& guess)
      : sampler_(samples, count), sync_(guess) {}

  const Sync& sync() const { return sync_; }
  float snr() const;

  // Finds the frequency and drift near the guess at which the known symbols add up best; a `wide`
  // search goes further and tries clock errors too. Returns that sum's power over what noise gives.
  float search(Known known, bool wide);

  // Gain and noise from the known symbols alone.
  void estimate(Known known);

  // Gain, noise and timing from every symbol, by expectation-maximisation from estimate()'s.
  void refine(Known known, bool qpsk, int rounds);

  // Symbol-spaced taps, centred, for the calls that follow.
  void equalise(std::vector<Complex> taps) { equaliser_ = std::move(taps); }

  // Each symbol times 4 conj(gain) / noise: for BPSK, the real part is its LLR.
  std::vector<Complex> weighted_symbols() const;

  // Each symbol's Es/N0, as a power ratio.
  std::vector<float> symbol_snrs() const;

 private:
  void sample(size_t count, bool slope, std::vector<Complex>& symbols) const;
  void fit(const Complex* expected, const std::vector<float>& counts, bool only_known);
  void correct_timing(const std::vector<Complex>& expected);

  Sampler sampler_;
  Sync sync_;
  std::vector<Complex> equaliser_, symbols_, gains_;
  float noise_ = 1;
};

}  // namespace jscd::modem
