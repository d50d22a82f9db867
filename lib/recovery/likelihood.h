// How well each codeword explains the LLRs of its bits.
#pragma once

#include <algorithm>
#include <cmath>

namespace jscd {

// Beyond this many nats on every bit, no prior can change the decision.
constexpr float kCertain = 12;

// The most significant bit comes first.
inline int hard_decision(const float* llrs, int bits) {
  int word = 0;
  for (int i = 0; i < bits; ++i) word = 2 * word + (llrs[i] > 0);
  return word;
}

inline bool certain(const float* llrs, int bits) {
  return std::all_of(llrs, llrs + bits, [](float llr) { return std::fabs(llr) > kCertain; });
}

// Fills 2^bits likelihoods, relative to the hard decision's. Always inlined, so that it takes the
// caller's vector instructions.
__attribute__((always_inline)) inline void word_likelihoods(const float* llrs, int bits,
                                                            float* likelihoods) {
  // Flooring the odds keeps the products clear of denormal numbers, which are slow.
  constexpr float kLeast = 1e-15F;
  likelihoods[0] = 1;
  for (int bit = 0; bit < bits; ++bit) {
    const float llr = llrs[bits - 1 - bit], odds = std::exp(-std::min(std::fabs(llr), 30.0F));
    const float zero = llr > 0 ? odds : 1, one = llr > 0 ? 1 : odds;
    float* __restrict lower = likelihoods;
    float* __restrict upper = likelihoods + (1 << bit);
    for (int word = 0; word < 1 << bit; ++word) {
      const float so_far = lower[word] > kLeast ? lower[word] : kLeast;
      upper[word] = so_far * one;
      lower[word] = so_far * zero;
    }
  }
}

}  // namespace jscd
