// Viterbi and soft-output decoding of equal packets. Many go at once, one to a vector lane.
#pragma once

#include <cstddef>
#include <cstdint>

namespace jscd::rcpc {

// Below any reachable state's score, yet six steps of the largest inputs cannot overflow it.
constexpr int16_t kUnreachable = -16384;

struct Packets {
  const float* llrs;    // count x coded_length(bits, rate)
  const float* priors;  // count x bits, or null
  size_t count;
  size_t bits;
  int rate;
};

// Writes count x bits decisions.
void viterbi(const Packets& packets, uint8_t* decisions);

// Writes count x bits max-log-MAP LLRs, which are SOVA's with Battail's update.
void sova(const Packets& packets, float* posteriors);

}  // namespace jscd::rcpc
