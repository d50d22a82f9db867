#include "source/compressed.h"

#include "compiler.h"
#include "source/learner.h"
#include "source/range_coder.h"
#include "source/values.h"

namespace jscd {
namespace {

// Bounds the work that a short stream can ask of a receiver. Photographs need about 11 a byte.
constexpr size_t kAnswersAByte = 128;
size_t free_answers(const Learner& learner) { return learner.learns() ? 1 << 20 : 1 << 16; }

// Logits are kept only well within that bound, where a prefix never reads as more than was written.
constexpr size_t kKeptAByte = 24, kKeptAtFirst = 1 << 14;

// Codes a picture's answers one at a time.
class Writer {
 public:
  Writer(const Pyramid& pyramid, const float* coefficients, float step, const Model& model,
         int last, bool keeps_logits)
      : picture(pyramid, coefficients, step),
        parser(pyramid, picture.planes()),
        reader_(parser),
        learner_(model),
        chooser_(pyramid, picture, last),
        keeps_logits_(keeps_logits) {}

  bool has_room(size_t most_bytes) const {
    return bytes() < most_bytes && parser.question() != Question::kNone;
  }

  // A drawing's answers can be so cheap that the receiver's bound sets the length.
  size_t bytes() const {
    const size_t charged =
        learner_.learns() ? answers_ - std::min(answers_, free_answers(learner_)) : 0;
    return std::max(encoder.size(), (charged + kAnswersAByte - 1) / kAnswersAByte);
  }

  // Returns the squared error that it removes, in squared steps.
  float put_next() {
    picture.prefetch(parser.node());
    const int logit = learner_.logit(reader_.for_question());
    const bool yes = chooser_.answer(parser, intervals_, logit);
    const float gain = moves_coefficient(parser.question())
                           ? intervals_.note_gain(parser, yes, picture.value(parser.node()))
                           : 0;
    encoder.put(yes, probability(logit));
    learner_.learn(yes);
    parser.answer(yes);
    ++answers_;
    if (keeps_logits_ && answers_ < kKeptAByte * encoder.size() + kKeptAtFirst) {
      logits_.push_back(logit);
    }
    return gain;
  }

  std::vector<int16_t> take_logits() {
    return logits_.size() == answers_ ? std::move(logits_) : std::vector<int16_t>();
  }

  const Quantised picture;
  Parser parser;
  RangeEncoder encoder;

 private:
  const ContextReader reader_;
  Learner learner_;
  const Chooser chooser_;
  const bool keeps_logits_;
  Intervals intervals_;
  size_t answers_ = 0;
  std::vector<int16_t> logits_;
};

// A logarithm that is straight within each octave. `magnitude` is in 65536ths of the threshold.
uint8_t size_of(int64_t magnitude) {
  const uint64_t shifted = (magnitude >> 8) + 32;
  const int octave = 63 - int(hwy::Num0BitsAboveMS1Bit_Nonzero64(shifted));
  return std::min<uint64_t>(32 * (octave - 6) + (shifted >> (octave - 5)), 255);
}

uint8_t state_of(const Parser& parser, Node node, int64_t width) {
  const uint8_t value = parser.cells()[parser.pyramid().cell(node)].value;
  if (code::significant(value)) return width >> parser.plane() > 1 ? 4 : 3;
  return value == code::kUntested ? 0 : value == code::kTested + parser.plane() ? 1 : 2;
}

int estimate(const Parser& parser, const Intervals& intervals, float step, const Model& model,
             float* coefficients, const Knowledge* knowledge) {
  for_each_open_value(
      parser, intervals, [&](Node node, const Context& context, float from, float to) {
        const int64_t share = probability(model.logit(context));
        const size_t at = parser.pyramid().position(node);
        coefficients[at] = (from + share / 65536.0F * (to - from)) * step;
        if (!knowledge) return;
        const int64_t low = from, width = int64_t(to) - low;
        knowledge->sizes[at] = size_of(std::abs(65536 * low + share * width) >> parser.plane());
        knowledge->states[at] = state_of(parser, node, std::abs(width));
      });
  return parser.plane();
}

}  // namespace

Compressed compress(const Pyramid& pyramid, const float* coefficients, float step,
                    const Model& model, size_t most_bytes, int last, bool keeps_logits) {
  Writer writer(pyramid, coefficients, step, model, last, keeps_logits);
  const Parser& parser = writer.parser;
  Compressed stream{{{}, writer.picture.planes(), {}}, std::vector<uint64_t>(kMostPlanes + 2), {}};
  double gain = 0;
  while (writer.has_room(most_bytes)) {
    const int sorting = parser.question() == Question::kRefinement ? kNoPlane : parser.plane();
    gain += writer.put_next() * step * step;
    const size_t bytes = writer.bytes();
    if (bytes > stream.gains.size()) stream.gains.resize(bytes, gain);
    if (sorting != kNoPlane) stream.sorted_by[sorting] = bytes;
  }
  if (parser.question() != Question::kRefinement) stream.sorted_by[parser.plane()] = 0;
  if (parser.question() == Question::kNone) stream.sorted_by.clear();
  const size_t length = writer.bytes();
  stream.data = writer.encoder.finish();
  stream.data.resize(std::min(std::max(stream.data.size(), length), most_bytes));
  stream.gains.resize(stream.data.size(), gain);
  stream.logits = writer.take_logits();
  return stream;
}

int decompress(const Pyramid& pyramid, int planes, float step, const Model& model,
               const uint8_t* bytes, size_t count, float* coefficients, const Knowledge* knowledge,
               Recalled recalled) {
  Parser parser(pyramid, planes);
  const ContextReader reader(parser);
  Learner learner(model);
  Intervals intervals;
  RangeDecoder decoder(bytes, count);
  const bool recalls = recalled.count > 0;
  const size_t allowed = free_answers(learner) + kAnswersAByte * count;
  const size_t most = recalls ? std::min(allowed, recalled.count) : allowed;
  for (size_t i = 0; i < most && parser.question() != Question::kNone; ++i) {
    const int logit = recalls ? recalled.logits[i] : learner.logit(reader.for_question());
    const std::optional<bool> yes = decoder.get(probability(logit));
    if (!yes) break;
    if (!recalls) learner.learn(*yes);
    intervals.note(parser, *yes);
    parser.answer(*yes);
  }
  return estimate(parser, intervals, step, model, coefficients, knowledge);
}

int read_bits(const Pyramid& pyramid, int planes, const Model& model, const uint8_t* bits,
              size_t count, float* coefficients, const Knowledge* knowledge) {
  Parser parser(pyramid, planes);
  Intervals intervals;
  for (size_t i = 0; i < count; ++i) {
    intervals.note(parser, bits[i] & 1);
    parser.answer(bits[i] & 1);
  }
  return estimate(parser, intervals, kSpihtStep, model, coefficients, knowledge);
}

}  // namespace jscd
