#include "source/quantised.h"

#include <cstring>

namespace jscd {
namespace {

// The bit length of a value's magnitude. It is read from the exponent, so that loops vectorise.
uint8_t bit_length(float value) {
  int32_t bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  return std::clamp((bits >> 23 & 255) - 126, 0, kMostPlanes);
}

}  // namespace

Quantised::Quantised(const Pyramid& pyramid, const float* coefficients, float step)
    : pyramid_(pyramid),
      coefficients_(coefficients),
      per_step_(1 / step),
      depths_(pyramid.cells()) {
  const float per_step = per_step_;
  std::vector<Depths> one_row(pyramid.cols());
  Depths* given = one_row.data();  // what each coefficient gives to the set above it
  for (auto band = pyramid.bands().rbegin(); band != pyramid.bands().rend(); ++band) {
    const int cols = band->cols;
    for (int row = 0; row < band->rows; ++row) {
      const float* values = coefficients + band->origin + size_t(row) * pyramid.cols();
      const Depths* own = &depths_[band->cell(row, 0)];
      for (int col = 0; col < cols; ++col) {
        const uint8_t below = own[col].descendants;
        given[col] = {std::max(bit_length(values[col] * per_step), below), below};
      }
      if (band->parent >= 0) {
        raise(pyramid.bands()[band->parent], row, given, cols);
        continue;
      }
      for (int col = 0; col < cols; ++col) planes_ = std::max<int>(planes_, given[col].descendants);
    }
  }
}

void Quantised::raise(const Band& parent, int row, const Depths* given, size_t count) {
  const auto deeper = [](Depths one, Depths other) -> Depths {
    return {std::max(one.descendants, other.descendants),
            std::max(one.grand_descendants, other.grand_descendants)};
  };
  const int shift = parent.child_shift();
  const size_t sets = parent.cols, paired = shift ? std::min(count / 2, sets) : 0;
  Depths* above = &depths_[parent.cell(std::min(row >> shift, parent.rows - 1), 0)];
  for (size_t i = 0; i < paired; ++i) {
    above[i] = deeper(above[i], deeper(given[2 * i], given[2 * i + 1]));
  }
  for (size_t col = 2 * paired; col < count; ++col) {
    Depths& set = above[std::min(col >> shift, sets - 1)];
    set = deeper(set, given[col]);
  }
}

}  // namespace jscd
