// The learned model of SPIHT's next answer: one hidden layer, evaluated in integers.
#pragma once

#include <cstdint>
#include <vector>

#include "source/context.h"

namespace jscd {

constexpr int kHidden = 64;
constexpr int kLogitLimit = 9 * 16;  // logits are in sixteenths of a nat, as LLRs are

class Model {
 public:
  // A context picks one row for each slot; the rows' sum is the hidden layer.
  static constexpr size_t kRows = size_t(kHeads) * kSlots * kCategories;
  static constexpr size_t kOutputs = size_t(kHeads) * kHidden;
  static constexpr int kRowUnit = 64, kOutputUnit = 256;

  static size_t row(Head head, int slot, int category) {
    return ((size_t(head) * kSlots + slot) * kCategories + category) * kHidden;
  }

  Model(std::vector<int8_t> rows, std::vector<int16_t> outputs);

  // ln P(yes) / P(no).
  int logit(const Context& context) const;

 private:
  std::vector<int8_t> rows_;
  std::vector<int16_t> outputs_;
};

// P(yes) in 65536ths.
uint32_t probability(int logit);

constexpr int kSurprisePerNat = 256;

// -ln P(yes), in fixed point.
int surprise(int logit);

}  // namespace jscd
