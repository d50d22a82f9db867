// What the arithmetic coder expects next. It is in integers, so that both ends learn alike.
#pragma once

#include <array>
#include <vector>

#include "source/model.h"

namespace jscd {

// A narrow model is used as it is. A wide one learns from the picture in two ways. Its output layer
// takes a step of gradient descent after each answer. And three hashed contexts count what followed
// them before, which suits drawings; a mixer learns how far to believe each, as in PAQ.
class Learner {
 public:
  // Keeps the model by reference.
  explicit Learner(const Model& model);

  bool learns() const { return model_.width() == kWide; }

  // ln P(yes) / P(no). Call learn() with the answer before the next one.
  int logit(const Context& context) { return learns() ? mixed(context) : model_.logit(context); }
  void learn(bool yes) {
    if (learns()) update(yes);
  }

 private:
  static constexpr int kMemories = 3, kInputs = kMemories + 1, kMixersAHead = 16;

  struct Count {
    uint16_t chance;
    uint8_t seen, check;
  };

  int mixed(const Context& context);
  void update(bool yes);

  const Model& model_;
  std::vector<Count> counts_;
  std::vector<int16_t> outputs_;
  std::vector<int32_t> fine_outputs_;
  std::vector<std::array<int32_t, kInputs>> mixers_;  // in 65536ths
  std::array<uint32_t, kHeads> histories_{};          // each head's last answers
  // Of the question that is open.
  alignas(64) std::array<int16_t, kWide> hidden_{};
  std::array<Count*, kMemories> used_{};
  std::array<int32_t, kInputs> inputs_{};
  size_t head_ = 0, mixer_ = 0;
  int32_t chance_ = 0;
};

}  // namespace jscd
