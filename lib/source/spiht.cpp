#include "source/spiht.h"

#include "source/intervals.h"
#include "source/quantised.h"

namespace jscd {

Embedded spiht_encode(const Pyramid& pyramid, const float* coefficients, size_t most_bits,
                      size_t piece_bits) {
  const Quantised picture(pyramid, coefficients, kSpihtStep);
  Parser parser(pyramid, picture.planes());
  Intervals intervals;
  Embedded stream{{}, picture.planes(), {}};
  double gain = 0;
  while (stream.data.size() < most_bits && parser.question() != Question::kNone) {
    const size_t end = std::min(most_bits, stream.data.size() + piece_bits);
    while (stream.data.size() < end && parser.question() != Question::kNone) {
      const bool yes = picture.answer(parser);
      if (moves_coefficient(parser.question())) {
        gain += intervals.note_gain(parser, yes, picture.value(parser.node()));
      }
      stream.data.push_back(yes);
      parser.answer(yes);
    }
    stream.gains.push_back(gain * kSpihtStep * kSpihtStep);
  }
  return stream;
}

void spiht_decode(const Pyramid& pyramid, int planes, const uint8_t* bits, size_t count,
                  float* coefficients) {
  Parser parser(pyramid, planes);
  Intervals intervals;
  for (size_t i = 0; i < count; ++i) {
    intervals.note(parser, bits[i] & 1);
    parser.answer(bits[i] & 1);
  }
  for (size_t i = 0; i < parser.found().size(); ++i) {
    coefficients[pyramid.position(parser.found()[i])] = intervals[i].centre() * kSpihtStep;
  }
}

}  // namespace jscd
