// The coefficients whose value the model estimates once the answers have run out.
#pragma once

#include "source/context.h"
#include "source/intervals.h"

namespace jscd {

// Calls visit(node, context, from, to) for each, where its value lies between `from` and `to`.
template <class Visit>
void for_each_open_value(const Parser& parser, const Intervals& intervals, const Visit& visit) {
  const ContextReader reader(parser);
  for (size_t i = 0; i < parser.found().size(); ++i) {
    const Node node = parser.found()[i];
    const Interval& interval = intervals[i];
    const int detail = std::min<int>(interval.low >> interval.plane, 8) - 1 +
                       8 * (interval.plane > parser.plane());
    visit(node, reader.around(node, kSignificantValueHead, detail), interval.at(0), interval.at(1));
  }
  const Pyramid& pyramid = parser.pyramid();
  for (size_t index = 0; index < pyramid.bands().size(); ++index) {
    const Band& band = pyramid.bands()[index];
    for (int row = 0; row < band.rows; ++row) {
      const Cell* cell = parser.cells() + band.cell(row, 0);
      for (int col = 0; col < band.cols; ++col, ++cell) {
        if (code::significant(cell->value)) continue;
        // Far from anything significant, zero is as good an estimate as any.
        const bool informed = (cell->value != code::kUntested) | code::significant(cell[-1].value) |
                              code::significant(cell[1].value) |
                              code::significant(cell[-band.stride].value) |
                              code::significant(cell[band.stride].value);
        if (!informed) continue;
        const Node node{uint16_t(row), uint16_t(col), uint16_t(index)};
        const float bound = 1U << parser.plane();
        visit(node, reader.around(node, kInsignificantValueHead, 0), -bound, bound);
      }
    }
  }
}

}  // namespace jscd
