// Zhang and Wang's priors: a coefficient's significance or sign, given two neighbours'.
#pragma once

#include "source/parser.h"

namespace jscd {

// Indexed [significance, sign][HL, LH, HH][the neighbours' two bits].
constexpr int kTableEntries = 2 * 3 * 4;

// The entry that bears on the parser's question, or -1. The paper's HL is the bottom-left band.
inline int table_entry(const Parser& parser) {
  const Question question = parser.question();
  const bool sign = question == Question::kSign;
  if (!sign && question != Question::kWaiting && question != Question::kChild) return -1;
  const Band& band = parser.pyramid().band(parser.node());
  if (band.orientation == kLow) return -1;
  const Cell* own = parser.cells() + parser.pyramid().cell(parser.node());
  const auto state = [&](int offset) {
    return sign ? code::positive(own[offset].value) : code::significant(own[offset].value);
  };
  const int above = -band.stride, left = -1, first = 12 * sign;
  if (band.orientation == kDiagonal) return first + 8 + 2 * state(left) + state(above + left);
  return first + 4 * (band.orientation == kTopRight) + 2 * state(above) + state(left);
}

}  // namespace jscd
