#include "analog/features.h"

#include <numeric>
#include <utility>

#include "threads.h"

namespace jscd::analog {
namespace {

constexpr int kStateUnit = 32, kFlag = 64;

// One band of an array that lies as the coefficients do. Beyond its edge, the edge goes on.
struct View {
  const uint8_t* values;
  const Band* band;
  size_t stride;

  const uint8_t* row(int index) const {
    return values + band->origin + std::clamp(index, 0, band->rows - 1) * stride;
  }

  // Columns `shift` to `shift` + `count`.
  void copy(int index, int shift, int count, uint8_t* to) const {
    const uint8_t* from = row(index);
    const int first = std::clamp(-shift, 0, count),
              end = std::clamp(band->cols - shift, first, count);
    std::fill_n(to, first, from[0]);
    if (first < end) std::copy(from + first + shift, from + end + shift, to + first);
    std::fill(to + end, to + count, from[band->cols - 1]);
  }
};

// A quarter of the sum of nine values `spacing` apart, which is large enough to keep its detail.
void blur(const View& from, int spacing, uint8_t* to) {
  const int cols = from.band->cols;
  std::vector<uint8_t> line(cols + 2 * spacing);
  std::vector<uint16_t> sums(cols);
  for (int row = 0; row < from.band->rows; ++row) {
    std::fill(sums.begin(), sums.end(), 0);
    for (const int step : {-spacing, 0, spacing}) {
      from.copy(row + step, -spacing, line.size(), line.data());
      const uint8_t *left = line.data(), *middle = left + spacing, *right = middle + spacing;
      uint16_t* __restrict sum = sums.data();
      for (int col = 0; col < cols; ++col) sum[col] += left[col] + middle[col] + right[col];
    }
    std::transform(sums.begin(), sums.end(), to + from.band->origin + row * from.stride,
                   [](uint16_t sum) { return std::min((sum + 3) >> 2, 255); });
  }
}

}  // namespace

Features::Features(const Pyramid& pyramid, const Knowledge& knowledge, int threshold, int threads)
    : pyramid_(pyramid),
      knowledge_(knowledge),
      threshold_(threshold),
      near_(pyramid.size()),
      wide_(pyramid.size()) {
  const std::vector<Band>& bands = pyramid.bands();
  const auto parent_of = [&](const Band* band) {
    const bool has_one = band && band->parent >= 0 && bands[band->parent].orientation != kLow;
    return has_one ? &bands[band->parent] : nullptr;
  };
  const size_t stride = pyramid.cols();
  in_shares(threads, [&](Share share) {
    for (size_t index = share.number; index < bands.size(); index += share.of) {
      blur({knowledge.sizes, &bands[index], stride}, 1, near_.data());
      blur({near_.data(), &bands[index], stride}, 3, wide_.data());
    }
  });
  for (const Band& band : bands) {
    Relatives relatives{};
    relatives.parent = parent_of(&band);
    relatives.grandparent = parent_of(relatives.parent);
    if (band.child_count && band.orientation != kLow) relatives.child = &bands[band.children[0]];
    int cousins = 0, colours = 0;
    for (const Band& other : bands) {
      if (other.level != band.level || &other == &band) continue;
      if (other.channel == band.channel) relatives.cousins[cousins++] = &other;
      if (other.orientation == band.orientation) relatives.colours[colours++] = &other;
    }
    uint64_t sum = 0;
    for (int row = 0; row < band.rows; ++row) {
      const uint8_t* sizes = View{wide_.data(), &band, stride}.row(row);
      sum = std::accumulate(sizes, sizes + band.cols, sum);
    }
    relatives.mean_size = sum / (uint64_t(band.rows) * band.cols);
    relatives_.push_back(relatives);
  }
}

void Features::of_row(size_t index, int row, size_t stride, uint8_t* values) const {
  const Band& band = pyramid_.bands()[index];
  const Relatives& relatives = relatives_[index];
  const int cols = band.cols;
  const auto next = [&] { return std::exchange(values, values + stride); };
  const auto constant = [&](int value) { std::fill_n(next(), cols, std::clamp(value, 0, 255)); };
  const auto beside = [&](const uint8_t* plane, const Band* other, int down = 0, int across = 0) {
    if (!other) return constant(0);
    View{plane, other, size_t(pyramid_.cols())}.copy(row + down, across, cols, next());
  };
  // In a band that is `up` levels coarser, or with -1 one level finer.
  const auto scaled = [&](const uint8_t* plane, const Band* other, int up) {
    if (!other) return constant(0);
    const auto place = [up](int at) { return 2 * at >> (up + 1); };
    const uint8_t* __restrict from = View{plane, other, size_t(pyramid_.cols())}.row(place(row));
    uint8_t* __restrict to = next();
    for (int col = 0, last = other->cols - 1; col < cols; ++col)
      to[col] = from[std::min(place(col), last)];
  };
  const uint8_t *sizes = knowledge_.sizes, *near = near_.data(), *wide = wide_.data();

  uint8_t* states = values;
  beside(knowledge_.states, &band);
  for (int col = 0; col < cols; ++col) states[col] *= kStateUnit;
  for (const uint8_t* plane : {sizes, near, wide}) beside(plane, &band);
  // Transposing one orientation lets both share what is learned about edges.
  const bool transposed = band.orientation == kBottomLeft;
  constexpr int kOffsets[][2] = {{0, -1}, {0, 1}, {-1, 0}, {1, 0}};
  for (const auto& offset : kOffsets) {
    beside(sizes, &band, offset[transposed], offset[!transposed]);
    beside(near, &band, 2 * offset[transposed], 2 * offset[!transposed]);
  }
  for (const uint8_t* plane : {sizes, near, wide}) scaled(plane, relatives.parent, 1);
  for (const uint8_t* plane : {sizes, near}) scaled(plane, relatives.grandparent, 2);
  scaled(near, relatives.child, -1);
  for (const Band* cousin : relatives.cousins) beside(sizes, cousin), beside(near, cousin);
  for (const Band* colour : relatives.colours) beside(sizes, colour), beside(near, colour);
  beside(wide, relatives.colours[0]);
  const Band* other_colour = relatives.colours[0];
  scaled(near, other_colour ? relatives_[other_colour - pyramid_.bands().data()].parent : nullptr,
         1);
  constant(relatives.mean_size);
  constant(threshold_);
  constant(32 * std::min(band.level, 5));
  constant(kFlag * (band.level == 0));
  constant(kFlag * (band.orientation == kDiagonal));
  constant(kFlag * (band.orientation == kLow));
  constant(kFlag * (band.channel > 0));
  constant(kFlag * (pyramid_.channels() > 1));
}

}  // namespace jscd::analog
