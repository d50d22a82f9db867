// The receiver's side of SPIHT: where the answers so far place each significant coefficient.
#pragma once

#include <cmath>
#include <vector>

#include "source/parser.h"

namespace jscd {

// A magnitude lies from `low` up to `low` + 2^plane.
struct Interval {
  uint32_t low;
  uint8_t plane;
  bool positive;

  float width() const { return 1U << plane; }
  float at(float share) const { return (positive ? 1 : -1) * (low + share * width()); }
  // Small magnitudes are commoner, most of all in a coefficient's first interval. The shares are
  // near the means that `python -m benchmarks.constants` measures on photographs.
  float centre() const { return at(low >> plane == 1 ? 0.39F : 0.46F); }
};

class Intervals {
 public:
  // Call before the parser takes the answer.
  void note(const Parser& parser, bool yes) {
    const uint8_t plane = parser.plane();
    if (parser.question() == Question::kSign) {
      intervals_.push_back({1U << plane, plane, yes});
    } else if (parser.question() == Question::kRefinement) {
      Interval& interval = intervals_[parser.refining()];
      interval.low |= uint32_t(yes) << plane;
      interval.plane = plane;
    }
  }

  // As note(), for a sender who knows the `value` asked about. Returns the squared error removed.
  float note_gain(const Parser& parser, bool yes, float value) {
    const bool refining = parser.question() == Question::kRefinement;
    const size_t index = refining ? parser.refining() : intervals_.size();
    const float before = refining ? value - intervals_[index].centre() : value;
    note(parser, yes);
    const float after = value - intervals_[index].centre();
    return before * before - after * after;
  }

  // In the order of Parser::found().
  const Interval& operator[](size_t index) const { return intervals_[index]; }

 private:
  std::vector<Interval> intervals_;
};

inline bool moves_coefficient(Question question) {
  return question == Question::kSign || question == Question::kRefinement;
}

}  // namespace jscd
