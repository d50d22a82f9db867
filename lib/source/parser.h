// SPIHT as a machine that asks one question at a time. Encoders answer from the picture, decoders
// from the stream, and searches try both answers and take them back. In the words of Said and
// Pearlman (1996), `waiting` is the LIP, `sets` and `fresh` are the LIS, and `found` is the LSP.
#pragma once

#include <cstdint>
#include <vector>

#include "source/pyramid.h"

namespace jscd {

constexpr int kMostPlanes = 28;

enum class Question : uint8_t {
  kWaiting,           // is this coefficient, from the insignificant list, significant?
  kChild,             // is this child of a set just found significant?
  kDescendants,       // is any descendant significant?
  kGrandDescendants,  // is any descendant beyond the children?
  kSign,              // is it positive?
  kRefinement,        // is this plane's bit of its magnitude set?
  kNone,              // every plane is done
};

// What is known of a coefficient, and of the set below it, in a byte each.
struct Cell {
  uint8_t value, tree;
};

namespace code {
constexpr uint8_t kUntested = 0;
constexpr uint8_t kTested = 128;  // plus the plane at which it was last insignificant
constexpr uint8_t kOutside = 255;
// The low bits of a significant value: its sign and its first refinement.
constexpr uint8_t kPositive = 2, kUpperHalf = 1;
// The low bits of a significant tree: the test beyond its children, passed or failed once.
constexpr uint8_t kDeep = 2, kShallow = 1;

constexpr uint8_t found_at(int plane) { return (plane + 1) << 2; }
constexpr int plane_found(uint8_t code) { return (code >> 2) - 1; }
constexpr bool significant(uint8_t code) { return code != kUntested && code < kTested; }
constexpr bool positive(uint8_t code) { return significant(code) && (code & kPositive); }
}  // namespace code

class Parser {
 public:
  struct Cursor {
    Question question;
    bool among_children;
    uint8_t siblings_tested, siblings_found;
    int plane;
    Node node, parent;
    uint32_t waiting_at, waiting_end, sets_at, sets_end, fresh_at, refined_at, refined_end;
  };

  struct Mark {
    Cursor cursor;
    uint32_t waiting, sets, fresh, found, changes;
  };

  Parser(const Pyramid& pyramid, int planes);

  const Pyramid& pyramid() const { return pyramid_; }
  const Cell* cells() const { return cells_.data(); }
  const Cursor& cursor() const { return at_; }
  Question question() const { return at_.question; }
  Node node() const { return at_.node; }
  int plane() const { return at_.plane; }
  // The significant coefficients, in the order found, and which of them is being refined.
  const std::vector<Node>& found() const { return found_; }
  size_t refining() const { return at_.refined_at - 1; }

  void answer(bool yes);

  // Answers after a mark can be taken back, newest first, until settle().
  Mark mark() {
    tentative_ = true;
    return {at_,
            uint32_t(waiting_.size()),
            uint32_t(sets_.size()),
            uint32_t(fresh_.size()),
            uint32_t(found_.size()),
            uint32_t(changes_.size())};
  }
  void rewind(const Mark& mark);
  void settle() {
    tentative_ = false;
    changes_.clear();
  }

 private:
  struct Set {
    Node node;
    Question question;
  };
  struct Change {
    uint8_t* where;
    uint8_t before;
  };

  Cell& cell() { return cells_[pyramid_.cell(at_.node)]; }
  void write(uint8_t& where, uint8_t value) {
    if (tentative_) changes_.push_back({&where, where});
    where = value;
  }
  void ask(Question question, Node node) {
    at_.question = question;
    at_.node = node;
  }
  void answer_set(bool yes);
  void after_coefficient();
  void next_question();
  void begin_plane();

  Pyramid pyramid_;
  std::vector<Cell> cells_;
  // Queues that only grow while answers are tentative, so that a rewind just cuts them back.
  std::vector<Node> waiting_, found_;
  std::vector<Set> sets_, fresh_;
  std::vector<Change> changes_;
  Cursor at_{};
  bool tentative_ = false;
};

}  // namespace jscd
