// The K=7 rate-compatible punctured convolutional code. A rate 8/r is given by its r.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace jscd::rcpc {

constexpr int kMemory = 6;
constexpr int kStates = 1 << kMemory;
constexpr int kPeriod = 8;
constexpr int kWeakest = 9;
constexpr int kStrongest = 32;
constexpr uint64_t kMostBits = uint64_t{1} << 32;
constexpr std::array<int, 3> kGenerators = {0133, 0171, 0145};  // the fourth repeats the first

// A state is the last six inputs, the newest on top.
constexpr int next_state(int state, int bit) { return (bit << (kMemory - 1)) | (state >> 1); }

// Bit j of a label is the output of generator j, indexed by input << kMemory | state.
inline constexpr std::array<uint8_t, 2 * kStates> kLabels = [] {
  std::array<uint8_t, 2 * kStates> labels{};
  for (int taps = 0; taps < 2 * kStates; ++taps) {
    for (int j = 0; j < 3; ++j) {
      for (int bits = taps & kGenerators[j]; bits; bits >>= 1) labels[taps] ^= (bits & 1) << j;
    }
  }
  return labels;
}();

// How many generators, counted from the first, are sent at a step.
constexpr int sent_at(size_t step, int rate) {
  constexpr std::array<int, kPeriod> kOrder = {0, 4, 2, 6, 1, 5, 3, 7};
  return (rate - kOrder[step % kPeriod] + kPeriod - 1) / kPeriod;
}

// The symbols that a packet takes, its tail included.
size_t coded_length(size_t bits, int rate);

void encode(const uint8_t* bits, size_t count, int rate, uint8_t* coded);

}  // namespace jscd::rcpc
