#include "source/chooser.h"

namespace jscd {
namespace {

// These gave the best mean PSNR on twelve of the training photographs, at 0.16 and 0.3 bits a
// pixel.
constexpr float kPrice = 0.13F;   // of a bit, in squared thresholds
constexpr float kCentre = 1.35F;  // where a found coefficient is put, in thresholds
// The bits that follow a yes, beyond its own: to a coefficient, and to a whole set.
constexpr float kAfterCoefficient = 3, kAfterSet = 2;
// What finding each is likely to cost from inside a set: a child, its set, and the deeper set.
constexpr float kChildBits = 4.5F, kSetBits = 3, kDeeperBits = 2;
constexpr float kBitsALogit = 1.442695F / 16;

float net(float gain, float bits) { return std::max(gain - kPrice * bits, 0.0F); }

}  // namespace

float Chooser::Worth::whole() const { return children + net(deeper, kDeeperBits); }

Chooser::Chooser(const Pyramid& pyramid, const Quantised& picture, int last)
    : picture_(picture), last_(last), per_threshold_(std::ldexp(1.0F, -last)) {
  if (last == kNoPlane) return;
  const std::vector<Band>& bands = pyramid.bands();
  for (const Band& band : bands)
    worths_.emplace_back(band.child_count ? size_t(band.rows) * band.cols : 0);
  for (size_t index = bands.size(); index-- > 0;) {
    const Band& band = bands[index];
    if (band.parent < 0) continue;
    const Band& parent = bands[band.parent];
    const int shift = parent.child_shift();
    for (int row = 0; row < band.rows; ++row) {
      Worth* above =
          &worths_[band.parent][size_t(std::min(row >> shift, parent.rows - 1)) * parent.cols];
      for (int col = 0; col < band.cols; ++col) {
        Worth& set = above[std::min(col >> shift, parent.cols - 1)];
        set.children += net(gain_of({uint16_t(row), uint16_t(col), uint16_t(index)}), kChildBits);
        if (!band.child_count) continue;
        set.deeper += net(worths_[index][size_t(row) * band.cols + col].whole(), kSetBits);
      }
    }
  }
}

float Chooser::gain_of(Node node) const {
  return kCentre * (2 * std::fabs(picture_.value(node)) * per_threshold_ - kCentre);
}

bool Chooser::choose(const Parser& parser, const Intervals& intervals, int logit) const {
  const Question question = parser.question();
  const Node node = parser.node();
  if (question == Question::kRefinement) {
    // The nearer half, since a choice may have left the value outside its interval.
    const uint32_t middle = intervals[parser.refining()].low + (1U << parser.plane());
    return std::fabs(picture_.value(node)) >= middle;
  }
  if (parser.plane() < last_ || question == Question::kSign) return picture_.answer(parser);
  const float dearer = -logit * kBitsALogit;
  if (question == Question::kWaiting || question == Question::kChild) {
    return net(gain_of(node), dearer + kAfterCoefficient) > 0;
  }
  const Worth& set =
      worths_[node.band][size_t(node.row) * parser.pyramid().band(node).cols + node.col];
  const bool whole = question == Question::kDescendants;
  const float gain = whole ? set.whole() : set.deeper;
  return gain > 0 && net(gain, dearer + whole * kAfterSet) > 0;
}

}  // namespace jscd
