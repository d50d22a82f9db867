// The pilots give a frequency only to a multiple of their own rate: an alias.
#pragma once

#include <cstdint>
#include <vector>

#include "modem/sampler.h"

namespace jscd::modem {

constexpr int kMostAlias = 4;

// 1 for the blocks in which the data turns a whole number of times from one pilot to the next. Its
// square, or for QPSK its fourth power, then has a line there. `data` is zero at the known symbols.
std::vector<uint8_t> aliased_blocks(const Complex* data, size_t blocks, bool qpsk);

}  // namespace jscd::modem
