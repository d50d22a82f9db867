// Plain SPIHT: every answer is a bit of the stream.
#pragma once

#include <cstdint>
#include <vector>

#include "source/pyramid.h"

namespace jscd {

// The last plane's threshold: fine enough that a whole stream rounds back to the very pixels.
constexpr float kSpihtStep = 0.25F;

struct Embedded {
  std::vector<uint8_t> data;
  int planes = 0;
  std::vector<double> gains;  // the squared error removed by the end of each whole piece
};

// `data` holds a bit to a byte, and is shorter than `most_bits` when the picture is complete.
Embedded spiht_encode(const Pyramid& pyramid, const float* coefficients, size_t most_bits,
                      size_t piece_bits);

// `coefficients` must start as zeros.
void spiht_decode(const Pyramid& pyramid, int planes, const uint8_t* bits, size_t count,
                  float* coefficients);

}  // namespace jscd
