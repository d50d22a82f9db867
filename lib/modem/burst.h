// One frame's samples, estimated as a whole. Nothing is fed back symbol by symbol, so there is no
// loop to slip.
#pragma once

#include <cstdint>
#include <vector>

#include "modem/carrier_search.h"
#include "modem/reliability.h"
#include "modem/sampler.h"
#include "modem/smoother.h"

namespace jscd::modem {

// A frame's symbols where they are known, and zero where they carry data.
struct Known {
  const Complex* symbols;
  size_t count;  // a multiple of kBlock
};

// What lies between the known symbols. Of analog values or QAM, only the mean power is used.
enum class Data : uint8_t { kAny, kBpsk, kQpsk };

class Burst {
 public:
  Burst(const Complex* samples, size_t count, const Sync& guess, Pulse pulse)
      : sampler_(samples, count, pulse) {
    start_from(guess);
  }

  const Sync& sync() const { return sync_; }

  // Another guess, with no equaliser.
  void start_from(const Sync& guess);

  // The calls that follow hear only the blocks from `first` up to `end`.
  void confine(size_t first, size_t end) { first_ = first, end_ = end; }

  // Moves to the frequency, drift and clock near the guess at which the known symbols add up best.
  // Returns that sum's power over what noise gives.
  float search(Known known, const Reach& reach, int clock_steps);

  // Gain and noise from the known symbols alone.
  void estimate(Known known);

  // Gain, noise and timing from every symbol, by expectation-maximisation from estimate()'s.
  void refine(Known known, Data data, int rounds);

  // Symbol-spaced taps, centred, for the calls that follow.
  void equalise(std::vector<Complex> taps) { equaliser_ = std::move(taps); }

  // Each symbol times 4 conj(gain) / noise: for BPSK, the real part is its LLR.
  std::vector<Complex> weighted_symbols() const;

  // Each block's Es/N0, as a power ratio.
  std::vector<float> snrs() const;

  // How well each block fits the gain that the other blocks foretell for it.
  std::vector<Evidence> evidence(Known known, Data data) const;

 private:
  struct Claim {
    Complex gain;
    float precision = 0;
  };

  std::vector<Claim> claims() const;
  void sample(const Sync& sync, size_t count, bool slope, std::vector<Complex>& symbols) const;
  std::vector<float> energies() const;
  std::vector<Complex> fit_gains(const Complex* expected, std::vector<float> counts,
                                 const std::vector<float>& weights);
  bool centre_carrier();
  void set_noises(std::vector<float> noises);
  void refine_by_decisions(Known known, bool qpsk);
  float real_energy(size_t block) const;
  void refine_by_pilots(Known known);
  void correct_timing(const std::vector<Complex>& expected, const std::vector<float>& curvatures);
  Evidence evidence_of_pilots(size_t block, Known known, const Claim& claim) const;
  Evidence evidence_of_decisions(size_t block, Known known, bool qpsk, const Claim& claim) const;

  Sampler sampler_;
  Sync sync_{};
  size_t first_ = 0, end_ = SIZE_MAX;
  std::vector<Complex> equaliser_, symbols_;
  Gains gains_;
  std::vector<float> least_noises_;
  std::vector<float> precisions_;  // 1 / noise of each block, and 0 where nothing was heard
};

}  // namespace jscd::modem
