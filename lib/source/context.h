// What the learned model sees of the parser's state around one coefficient.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "source/parser.h"

namespace jscd {

// The model has a network for each kind of question, and two that place a decoded coefficient
// within what its answers leave open.
enum Head : uint8_t {
  kCoefficientHead,
  kDescendantsHead,
  kGrandDescendantsHead,
  kSignHead,
  kRefinementHead,
  kInsignificantValueHead,
  kSignificantValueHead,
  kHeads,
};

constexpr int kSlots = 46;
constexpr int kLevelSlot = 41, kBandSlot = 43, kDetailSlot = 45;
constexpr int kCategories = 16;

struct Context {
  std::array<uint8_t, kSlots> slots;
  Head head;
};

class ContextReader {
 public:
  // Keeps the parser by reference.
  explicit ContextReader(const Parser& parser);

  Context for_question() const;
  // `detail` is one more category, whose meaning is the head's own.
  Context around(Node node, Head head, int detail) const;

 private:
  static constexpr int kNeighbours = 12;

  struct Surroundings {
    std::array<int, kNeighbours> neighbours;  // the eight adjacent cells come first
    std::array<const Band*, 2> cousins, colours;
    const Band *parent, *child;
  };

  const Parser& parser_;
  std::vector<Surroundings> surroundings_;
};

}  // namespace jscd
