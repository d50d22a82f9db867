// Lets many candidate paths share one parser: each sees the settled state plus its own answers.
#pragma once

#include <algorithm>
#include <vector>

#include "fec/trellis.h"
#include "source/parser.h"

namespace jscd {

class PathParser {
 public:
  explicit PathParser(Parser& parser) : parser_(parser) {}
  PathParser(const PathParser&) = delete;
  PathParser& operator=(const PathParser&) = delete;
  ~PathParser() {
    back_to(0);
    parser_.settle();
  }

  const rcpc::Bits& path() const { return path_; }

  void push(uint8_t bit) {
    marks_.push_back(parser_.mark());
    path_.push_back(bit);
    parser_.answer(bit);
  }

  void back_to(size_t length) {
    if (length >= path_.size()) return;
    parser_.rewind(marks_[length]);
    marks_.resize(length);
    path_.resize(length);
  }

  // Cheap between paths that share a long start, so visit them in sorted order.
  void go_to(const uint8_t* bits, size_t length) {
    back_to(std::mismatch(path_.begin(), path_.end(), bits, bits + length).first - path_.begin());
    while (path_.size() < length) push(bits[path_.size()]);
  }

 private:
  Parser& parser_;
  rcpc::Bits path_;
  std::vector<Parser::Mark> marks_;
};

}  // namespace jscd
