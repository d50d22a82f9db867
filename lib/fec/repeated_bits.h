// At rate 8/32 the first and the fourth generator are the same, so each step sends one bit twice.
// That shows a packet in a stream without decoding it, and whichever way up it is.
#pragma once

#include <cstddef>
#include <cstdint>

namespace jscd {

// For each of `count` offsets, the sum over the steps of (first bit) x (its repeat), where each is
// first summed over its copies. `places` lie as steps by 2 by copies, and `signs` are -1, 0 or 1.
void repeat_scores(const int8_t* signs, size_t count, const uint32_t* places, size_t steps,
                   size_t copies, int16_t* scores);

}  // namespace jscd
