#include "source/trainer.h"

#include <cmath>

#include "source/chooser.h"
#include "source/values.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "source/trainer.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace jscd::HWY_NAMESPACE {

// One step on the cross-entropy.
template <int kHidden>
HWY_INLINE void descend_at(float* HWY_RESTRICT rows, float* HWY_RESTRICT outputs,
                           const Context& context, float target, float rate) {
  constexpr float kOutputRate = 0.25F;
  float hidden[kHidden] = {}, change[kHidden], logit = 0;
  for (int slot = 0; slot < kSlots; ++slot) {
    const float* row = rows + Model::row(context.head, slot, context.slots[slot]) * kHidden;
    for (int i = 0; i < kHidden; ++i) hidden[i] += row[i];
  }
  for (int i = 0; i < kHidden; ++i) {
    hidden[i] = hidden[i] > 0 ? hidden[i] : 0;
    logit += hidden[i] * outputs[i];
  }
  const float predicted = 1 / (1 + std::exp(-logit)), push = rate * (target - predicted);
  for (int i = 0; i < kHidden; ++i) {
    change[i] = hidden[i] > 0 ? push * outputs[i] : 0;
    outputs[i] += kOutputRate * push * hidden[i];
  }
  for (int slot = 0; slot < kSlots; ++slot) {
    float* row = rows + Model::row(context.head, slot, context.slots[slot]) * kHidden;
    for (int i = 0; i < kHidden; ++i) row[i] += change[i];
  }
}

void descend(int width, float* rows, float* outputs, const Context& context, float target,
             float rate) {
  if (width == kWide) return descend_at<kWide>(rows, outputs, context, target, rate);
  descend_at<kNarrow>(rows, outputs, context, target, rate);
}

}  // namespace jscd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace jscd {
namespace {

float uniform(Random& random) { return random.below(1 << 24) / float(1 << 24); }

}  // namespace

HWY_EXPORT(descend);

Trainer::Trainer(uint64_t seed, int width)
    : width_(width), random_(seed), rows_(Model::kRows * width), outputs_(size_t(kHeads) * width) {
  for (float& weight : rows_) weight = 0.1F * (uniform(random_) - 0.5F);
  for (size_t i = 0; i < outputs_.size(); ++i) outputs_[i] = i % 2 ? 0.25F : -0.25F;
}

void Trainer::add(const Pyramid& pyramid, const float* coefficients, float step, size_t answers,
                  double share, const Model* guide, int last) {
  const Quantised picture(pyramid, coefficients, step);
  Parser parser(pyramid, picture.planes());
  const ContextReader reader(parser);
  const Chooser chooser(pyramid, picture, last);
  Intervals intervals;
  const auto keep = [&](const Context& context, float target) {
    if (uniform(random_) >= share) return;
    examples_.push_back({context, uint8_t(std::lround(255 * std::clamp(target, 0.0F, 1.0F)))});
  };
  for (size_t i = 0; i < answers && parser.question() != Question::kNone; ++i) {
    const bool is_chosen = guide && parser.plane() == last;
    if (is_chosen && parser.question() == Question::kRefinement) break;
    const Context context = reader.for_question();
    const bool yes = chooser.answer(parser, intervals, is_chosen ? guide->logit(context) : 0);
    keep(context, yes);
    intervals.note(parser, yes);
    parser.answer(yes);
  }
  for_each_open_value(parser, intervals,
                      [&](Node node, const Context& context, float from, float to) {
                        keep(context, (picture.value(node) - from) / (to - from));
                      });
}

void Trainer::epoch(float first_rate, float last_rate) {
  for (size_t i = 1; i < examples_.size(); ++i) {
    std::swap(examples_[i], examples_[random_.below(i + 1)]);
  }
  for (size_t i = 0; i < examples_.size(); ++i) {
    const auto& [context, target] = examples_[i];
    const float rate = first_rate + (last_rate - first_rate) * i / examples_.size();
    HWY_DYNAMIC_DISPATCH(descend)
    (width_, rows_.data(), &outputs_[size_t(context.head) * width_], context, target / 255.0F,
     rate);
  }
}

}  // namespace jscd
#endif
