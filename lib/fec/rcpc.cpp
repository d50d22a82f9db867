#include "fec/rcpc.h"

#include "require.h"

namespace jscd::rcpc {

size_t coded_length(size_t bits, int rate) {
  require(rate >= kWeakest && rate <= kStrongest, "the rate must be from 8/9 to 8/32");
  require(bits <= kMostBits, "a packet has at most 2^32 bits");
  const size_t steps = bits + kMemory;
  size_t length = steps / kPeriod * rate;
  for (size_t step = 0; step < steps % kPeriod; ++step) length += sent_at(step, rate);
  return length;
}

void encode(const uint8_t* bits, size_t count, int rate, uint8_t* coded) {
  int state = 0;
  for (size_t step = 0; step < count + kMemory; ++step) {
    const int bit = step < count ? bits[step] & 1 : 0;
    const int label = kLabels[bit << kMemory | state];
    for (int j = 0; j < sent_at(step, rate); ++j) *coded++ = (label >> (j % 3)) & 1;
    state = next_state(state, bit);
  }
}

}  // namespace jscd::rcpc
