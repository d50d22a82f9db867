#include "source/parser.h"

#include "require.h"

namespace jscd {
namespace {

template <class T>
void drop_front(std::vector<T>& queue, uint32_t& head) {
  queue.erase(queue.begin(), queue.begin() + head);
  head = 0;
}

}  // namespace

Parser::Parser(const Pyramid& pyramid, int planes)
    : pyramid_(pyramid), cells_(pyramid.cells(), Cell{code::kOutside, code::kOutside}) {
  require(planes >= 0 && planes <= kMostPlanes, "a stream has at most 28 bit planes");
  for (size_t index = 0; index < pyramid.bands().size(); ++index) {
    const Band& band = pyramid.bands()[index];
    for (int row = 0; row < band.rows; ++row) {
      std::fill_n(&cells_[band.cell(row, 0)], band.cols, Cell{code::kUntested, code::kUntested});
      for (int col = 0; band.orientation == kLow && col < band.cols; ++col) {
        const Node root{uint16_t(row), uint16_t(col), uint16_t(index)};
        waiting_.push_back(root);
        if (Node child{}; pyramid.first_child(root, child)) {
          sets_.push_back({root, Question::kDescendants});
        }
      }
    }
  }
  at_.plane = planes;
  next_question();
}

void Parser::answer(bool yes) {
  switch (at_.question) {
    case Question::kWaiting:
    case Question::kChild:
      if (yes) return ask(Question::kSign, at_.node);
      write(cell().value, code::kTested + at_.plane);
      waiting_.push_back(at_.node);
      return after_coefficient();
    case Question::kSign:
      write(cell().value, code::found_at(at_.plane) | (yes ? code::kPositive : 0));
      found_.push_back(at_.node);
      ++at_.siblings_found;
      return after_coefficient();
    case Question::kDescendants:
    case Question::kGrandDescendants:
      return answer_set(yes);
    case Question::kRefinement:
      if (uint8_t& value = cell().value; code::plane_found(value) == at_.plane + 1) {
        write(value, value | (yes ? code::kUpperHalf : 0));
      }
      return next_question();
    case Question::kNone:
      return;
  }
}

void Parser::answer_set(bool yes) {
  uint8_t& tree = cell().tree;
  const bool whole = at_.question == Question::kDescendants;
  if (!yes) {
    write(tree, whole ? code::kTested + at_.plane : tree | code::kShallow);
    sets_.push_back({at_.node, at_.question});
    return next_question();
  }
  Node child{};
  pyramid_.first_child(at_.node, child);
  if (whole) {
    write(tree, code::found_at(at_.plane));
    at_.parent = at_.node;
    at_.among_children = true;
    at_.siblings_tested = at_.siblings_found = 0;
    return ask(Question::kChild, child);
  }
  write(tree, tree | code::kDeep);
  do {
    fresh_.push_back({child, Question::kDescendants});
  } while (pyramid_.next_child(at_.node, child));
  next_question();
}

void Parser::after_coefficient() {
  if (at_.among_children) {
    ++at_.siblings_tested;
    const bool has_children = pyramid_.band(at_.node).child_count > 0;
    if (Node child = at_.node; pyramid_.next_child(at_.parent, child)) {
      return ask(Question::kChild, child);
    }
    if (has_children) fresh_.push_back({at_.parent, Question::kGrandDescendants});
    at_.among_children = false;
  }
  next_question();
}

void Parser::next_question() {
  while (true) {
    if (at_.waiting_at < at_.waiting_end)
      return ask(Question::kWaiting, waiting_[at_.waiting_at++]);
    if (at_.sets_at < at_.sets_end || at_.fresh_at < fresh_.size()) {
      const Set set = at_.sets_at < at_.sets_end ? sets_[at_.sets_at++] : fresh_[at_.fresh_at++];
      return ask(set.question, set.node);
    }
    if (at_.refined_at < at_.refined_end) {
      return ask(Question::kRefinement, found_[at_.refined_at++]);
    }
    if (at_.plane == 0) return ask(Question::kNone, {});
    begin_plane();
  }
}

void Parser::begin_plane() {
  --at_.plane;
  if (!tentative_) {
    drop_front(waiting_, at_.waiting_at);
    drop_front(sets_, at_.sets_at);
    drop_front(fresh_, at_.fresh_at);
  }
  at_.waiting_end = waiting_.size();
  at_.sets_end = sets_.size();
  at_.refined_at = 0;
  at_.refined_end = found_.size();
}

void Parser::rewind(const Mark& mark) {
  at_ = mark.cursor;
  waiting_.resize(mark.waiting);
  sets_.resize(mark.sets);
  fresh_.resize(mark.fresh);
  found_.resize(mark.found);
  for (; changes_.size() > mark.changes; changes_.pop_back()) {
    *changes_.back().where = changes_.back().before;
  }
}

}  // namespace jscd
