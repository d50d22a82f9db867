// A sender's answers that weigh the error which they remove against the bits which they cost.
// This is rate-distortion pruning of trees, as in Xiong, Ramchandran and Orchard (1997).
#pragma once

#include "source/intervals.h"
#include "source/quantised.h"

namespace jscd {

constexpr int kNoPlane = -1;

// It departs from the truth only in the bit plane `last`, where the stream is to end, since a later
// plane could not make that good. There it drops lone coefficients and sets that cost more than
// they give, and takes in cheap ones that are just under the threshold.
class Chooser {
 public:
  // Keeps the picture by reference.
  Chooser(const Pyramid& pyramid, const Quantised& picture, int last);

  // `logit` is the coder's for this question.
  bool answer(const Parser& parser, const Intervals& intervals, int logit) const {
    return parser.plane() > last_ ? picture_.answer(parser) : choose(parser, intervals, logit);
  }

 private:
  // What a yes would gain among a set's children and beyond them, with their own bits paid for.
  struct Worth {
    float children, deeper;

    float whole() const;
  };

  bool choose(const Parser& parser, const Intervals& intervals, int logit) const;
  // The squared error that finding a coefficient removes, in squared thresholds.
  float gain_of(Node node) const;

  const Quantised& picture_;
  int last_;
  float per_threshold_;
  std::vector<std::vector<Worth>> worths_;  // for each band that has children, row by row
};

}  // namespace jscd
