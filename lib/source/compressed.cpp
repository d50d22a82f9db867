#include "source/compressed.h"

#include "source/quantised.h"
#include "source/range_coder.h"
#include "source/values.h"

namespace jscd {
namespace {

// Bounds the work that a short stream can ask of a receiver. Photographs need about 11 a byte.
size_t most_answers(size_t bytes) { return 65536 + 128 * bytes; }

// A logarithm that is straight within each octave. `magnitude` is in 65536ths of the threshold.
uint8_t size_of(int64_t magnitude) {
  const uint64_t shifted = (magnitude >> 8) + 32;
  const int octave = 63 - __builtin_clzll(shifted);
  return std::min<uint64_t>(32 * (octave - 6) + (shifted >> (octave - 5)), 255);
}

uint8_t state_of(const Parser& parser, Node node, int64_t width) {
  const uint8_t value = parser.cells()[parser.pyramid().cell(node)].value;
  if (code::significant(value)) return width >> parser.plane() > 1 ? 4 : 3;
  return value == code::kUntested ? 0 : value == code::kTested + parser.plane() ? 1 : 2;
}

}  // namespace

float best_step_factor(const Pyramid& pyramid, const float* coefficients, float step,
                       const Model& model, size_t bytes) {
  const Quantised picture(pyramid, coefficients, step);
  Parser parser(pyramid, picture.planes());
  const ContextReader reader(parser);
  RangeEncoder encoder;
  std::array<float, kMostPlanes + 2> sorted_by{};  // bytes, for each plane
  while (encoder.size() < bytes && parser.question() != Question::kNone) {
    const bool yes = picture.answer(parser);
    encoder.put(yes, probability(model.logit(reader.for_question())));
    if (parser.question() != Question::kRefinement) sorted_by[parser.plane()] = encoder.size();
    parser.answer(yes);
  }
  const int whole = parser.plane() + (parser.question() != Question::kRefinement);
  const float last = sorted_by[whole], before = sorted_by[whole + 1];
  if (parser.question() == Question::kNone || before == 0 || last <= before) return 1;
  // Each plane multiplies the length by about as much as the one before it did.
  const float planes_further = std::log(bytes / last) / std::log(last / before);
  return std::exp2(1 - std::clamp(planes_further, 0.0F, 1.0F));
}

Embedded compress(const Pyramid& pyramid, const float* coefficients, float step, const Model& model,
                  size_t most_bytes, size_t piece_bytes) {
  const Quantised picture(pyramid, coefficients, step);
  Parser parser(pyramid, picture.planes());
  const ContextReader reader(parser);
  Intervals intervals;
  RangeEncoder encoder;
  Embedded stream{{}, picture.planes(), {}};
  double gain = 0;
  while (encoder.size() < most_bytes && parser.question() != Question::kNone) {
    const bool yes = picture.answer(parser);
    if (moves_coefficient(parser.question())) {
      gain += intervals.note_gain(parser, yes, picture.value(parser.node())) * step * step;
    }
    encoder.put(yes, probability(model.logit(reader.for_question())));
    parser.answer(yes);
    while (encoder.size() >= (stream.gains.size() + 1) * piece_bytes) stream.gains.push_back(gain);
  }
  stream.data = encoder.finish();
  stream.data.resize(std::min(stream.data.size(), most_bytes));
  stream.gains.resize((stream.data.size() + piece_bytes - 1) / piece_bytes, gain);
  return stream;
}

int decompress(const Pyramid& pyramid, int planes, float step, const Model& model,
               const uint8_t* bytes, size_t count, float* coefficients,
               const Knowledge* knowledge) {
  Parser parser(pyramid, planes);
  const ContextReader reader(parser);
  Intervals intervals;
  RangeDecoder decoder(bytes, count);
  for (size_t left = most_answers(count); left > 0 && parser.question() != Question::kNone;
       --left) {
    const std::optional<bool> yes = decoder.get(probability(model.logit(reader.for_question())));
    if (!yes) break;
    intervals.note(parser, *yes);
    parser.answer(*yes);
  }
  for_each_open_value(
      parser, intervals, [&](Node node, const Context& context, float from, float to) {
        const int64_t share = probability(model.logit(context));
        const size_t at = pyramid.position(node);
        coefficients[at] = (from + share / 65536.0F * (to - from)) * step;
        if (!knowledge) return;
        const int64_t low = from, width = int64_t(to) - low;
        knowledge->sizes[at] = size_of(std::abs(65536 * low + share * width) >> parser.plane());
        knowledge->states[at] = state_of(parser, node, std::abs(width));
      });
  return parser.plane();
}

}  // namespace jscd
