// The same decoders for one packet, with its 64 states side by side in the vector lanes.
#pragma once

#include "fec/viterbi.h"

namespace jscd::rcpc {

// Both take the first of `packets`, and give just what viterbi() and sova() give for it. They need
// vectors of at least 128 bits.
void lone_viterbi(const Packets& packets, uint8_t* decisions);
void lone_sova(const Packets& packets, float* posteriors);

}  // namespace jscd::rcpc
