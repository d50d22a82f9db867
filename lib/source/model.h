// The learned model of SPIHT's next answer: one hidden layer, evaluated in integers.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "source/context.h"

namespace jscd {

// The hidden units of a model for the first source coder, and of one for the second.
constexpr int kNarrow = 64, kWide = 128;
constexpr int kLogitLimit = 9 * 16;  // logits are in sixteenths of a nat, as LLRs are

// How a Model keeps its rows. The spare row spreads the common categories over the cache's sets.
constexpr int kLowBias = 128, kSlotRows = kCategories + 1;

class Model {
 public:
  // A context picks one row for each slot; the rows' sum is the hidden layer.
  static constexpr size_t kRows = size_t(kHeads) * kSlots * kCategories;
  static constexpr int kRowUnit = 64, kOutputUnit = 256;
  // With it, no model file can overflow the 32-bit output sum.
  static constexpr int largest_output(int width) { return 4096 * kNarrow / width - 1; }

  static size_t row(Head head, int slot, int category) {
    return (size_t(head) * kSlots + slot) * kCategories + category;
  }

  Model(const std::vector<int8_t>& rows, std::vector<int16_t> outputs);

  int width() const { return width_; }
  const std::vector<int16_t>& outputs() const { return outputs_; }

  // ln P(yes) / P(no).
  int logit(const Context& context) const;
  // The same under other output weights for the context's head. It keeps the hidden layer.
  int logit(const Context& context, const int16_t* outputs, int16_t* hidden) const;

 private:
  // Each row's weights two to a word, which halves the loads: a unit of its second half in the high
  // byte, and one of its first half, plus kLowBias, in the low.
  struct alignas(64) Pairs {
    int16_t at[kRows / kCategories * kSlotRows * kWide / 2];
  };

  std::unique_ptr<Pairs> pairs_{new Pairs};
  std::vector<int16_t> outputs_;
  int width_;
};

// P(yes) in 65536ths.
uint32_t probability(int logit);

constexpr int kSurprisePerNat = 256;

// -ln P(yes), in fixed point.
int surprise(int logit);

}  // namespace jscd
