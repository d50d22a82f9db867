// The sender's side of SPIHT: a picture's true answers to the parser's questions.
#pragma once

#include <cmath>
#include <vector>

#include "compiler.h"
#include "source/parser.h"

namespace jscd {

class Quantised {
 public:
  // Keeps both arguments by reference.
  Quantised(const Pyramid& pyramid, const float* coefficients, float step);

  int planes() const { return planes_; }
  // In steps, as everything that the parser describes is.
  float value(Node node) const { return coefficients_[pyramid_.position(node)] * per_step_; }

  // Starts to load what answer() will need. GCC drops the call unless it is inlined.
  HWY_INLINE void prefetch(Node node) const {
    JSCD_PREFETCH(&coefficients_[pyramid_.position(node)]);
    JSCD_PREFETCH(&depths_[pyramid_.cell(node)]);
  }

  bool answer(const Parser& parser) const {
    const Node node = parser.node();
    switch (parser.question()) {
      case Question::kDescendants:
        return depths_[pyramid_.cell(node)].descendants > parser.plane();
      case Question::kGrandDescendants:
        return depths_[pyramid_.cell(node)].grand_descendants > parser.plane();
      case Question::kSign:
        return value(node) > 0;
      case Question::kRefinement:
        return magnitude(value(node)) >> parser.plane() & 1;
      default:
        return magnitude(value(node)) >> parser.plane();
    }
  }

 private:
  // The bit length of the largest magnitude in each set.
  struct Depths {
    uint8_t descendants, grand_descendants;
  };

  static uint32_t magnitude(float value) {
    constexpr float kLargest = 1 << (kMostPlanes - 1);
    return std::fabs(value) < kLargest ? std::fabs(value) : kLargest;
  }

  // Takes a row of a band into the sets of its parent.
  void raise(const Band& parent, int row, const Depths* given, size_t count);

  const Pyramid& pyramid_;
  const float* coefficients_;
  float per_step_;
  int planes_ = 0;
  std::vector<Depths> depths_;
};

}  // namespace jscd
