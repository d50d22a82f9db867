#include "source/pyramid.h"

#include "require.h"

namespace jscd {
namespace {

constexpr int kUsualLevels = 5;
constexpr int kLongestLowSide = 16;

}  // namespace

Pyramid::Pyramid(int rows, int cols, int channels) : channels_(channels), sizes_{{rows, cols}} {
  require(std::min(rows, cols) >= 1 && std::max(rows, cols) <= UINT16_MAX,
          "a picture's sides must be from 1 to 65535");
  require(channels == 1 || channels == 3, "a picture has one or three channels");
  while (std::max(rows, cols) > (levels() < kUsualLevels ? 2 : kLongestLowSide)) {
    rows = (rows + 1) / 2;
    cols = (cols + 1) / 2;
    sizes_.push_back({rows, cols});
  }
  for (int channel = 0; channel < channels; ++channel) {
    add_band(channel, levels(), kLow);
    for (int level = levels() - 1; level >= 0; --level) {
      for (const Orientation orientation : {kTopRight, kBottomLeft, kDiagonal}) {
        add_band(channel, level, orientation);
      }
    }
  }
}

void Pyramid::add_band(int channel, int level, Orientation orientation) {
  const Size whole = sizes_[level], low = sizes_[std::min(level + 1, levels())];
  const bool right = orientation & kTopRight, bottom = orientation & kBottomLeft;
  Band band{};
  band.rows = bottom ? whole.rows - low.rows : low.rows;
  band.cols = right ? whole.cols - low.cols : low.cols;
  if (band.rows == 0 || band.cols == 0) return;
  band.channel = channel;
  band.level = level;
  band.orientation = orientation;
  band.origin =
      channel * plane_size() + (bottom ? size_t(low.rows) * cols() : 0) + right * low.cols;
  band.stride = band.cols + 2 * kMargin;
  band.first_cell = cells_ + kMargin * band.stride + kMargin;
  cells_ += size_t(band.stride) * (band.rows + 2 * kMargin);
  // Once a side is down to one, the coarser level has a single band, which adopts all three.
  for (size_t i = 0; i < bands_.size(); ++i) {
    const Band& above = bands_[i];
    if (above.channel != channel || above.level != level + 1) continue;
    if (band.parent < 0 || above.orientation == orientation) band.parent = i;
  }
  if (band.parent >= 0) {
    Band& parent = bands_[band.parent];
    parent.children[parent.child_count++] = bands_.size();
  }
  bands_.push_back(band);
}

}  // namespace jscd
