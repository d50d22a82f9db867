// The bands of a picture's wavelet transform and the trees that link them, for any size.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace jscd {

// Named by where the band lies in the usual picture of a transform.
enum Orientation : uint8_t { kLow, kTopRight, kBottomLeft, kDiagonal };

struct Node {
  uint16_t row, col, band;
};

struct Band {
  int rows, cols;
  int channel, level;  // level 0 is the finest
  Orientation orientation;
  size_t origin;      // of its first coefficient, in planes of the picture's size
  size_t first_cell;  // in a layout where every band has a margin
  int stride;         // of that layout
  int parent = -1;
  int child_count = 0;
  std::array<int, 3> children = {};

  size_t cell(int row, int col) const { return first_cell + ptrdiff_t(row) * stride + col; }
  // A low-band coefficient has one child in each band, the others a block of about 2x2.
  int child_shift() const { return orientation == kLow ? 0 : 1; }
};

class Pyramid {
 public:
  static constexpr int kMargin = 2;

  struct Size {
    int rows, cols;
  };

  Pyramid(int rows, int cols, int channels);

  int rows() const { return sizes_[0].rows; }
  int cols() const { return sizes_[0].cols; }
  int channels() const { return channels_; }
  size_t plane_size() const { return size_t(rows()) * cols(); }
  size_t size() const { return plane_size() * channels_; }
  size_t cells() const { return cells_; }
  int levels() const { return int(sizes_.size()) - 1; }
  // What the transform at this level splits.
  Size size_at(int level) const { return sizes_[level]; }

  // Channel by channel, from coarse to fine.
  const std::vector<Band>& bands() const { return bands_; }
  const Band& band(Node node) const { return bands_[node.band]; }
  size_t cell(Node node) const { return band(node).cell(node.row, node.col); }
  size_t position(Node node) const {
    return band(node).origin + size_t(node.row) * cols() + node.col;
  }

  // Both return false when there is no further child.
  bool first_child(Node parent, Node& child) const { return child_from(parent, 0, child); }
  bool next_child(Node parent, Node& child) const {
    const Band &above = band(parent), &below = band(child);
    const int shift = above.child_shift();
    const auto end = [shift](int at, int count, int child_count) {
      return at + 1 == count ? child_count : std::min((at + 1) << shift, child_count);
    };
    if (++child.col < end(parent.col, above.cols, below.cols)) return true;
    child.col = parent.col << shift;
    if (++child.row < end(parent.row, above.rows, below.rows)) return true;
    return child_from(parent, child.band - above.children[0] + 1, child);
  }

 private:
  bool child_from(Node parent, int slot, Node& child) const {
    const Band& above = band(parent);
    const int row = parent.row << above.child_shift(), col = parent.col << above.child_shift();
    for (; slot < above.child_count; ++slot) {
      const Band& below = bands_[above.children[slot]];
      if (row < below.rows && col < below.cols) {
        child = {uint16_t(row), uint16_t(col), uint16_t(above.children[slot])};
        return true;
      }
    }
    return false;
  }

  void add_band(int channel, int level, Orientation orientation);

  int channels_;
  size_t cells_ = 0;
  std::vector<Size> sizes_;
  std::vector<Band> bands_;
};

}  // namespace jscd
