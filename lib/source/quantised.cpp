#include "source/quantised.h"

namespace jscd {

Quantised::Quantised(const Pyramid& pyramid, const float* coefficients, float step)
    : pyramid_(pyramid),
      coefficients_(coefficients),
      per_step_(1 / step),
      depths_(pyramid.cells()) {
  for (auto band = pyramid.bands().rbegin(); band != pyramid.bands().rend(); ++band) {
    const Band* parent = band->parent < 0 ? nullptr : &pyramid.bands()[band->parent];
    const int shift = parent ? parent->child_shift() : 0;
    for (int row = 0; row < band->rows; ++row) {
      const float* values = coefficients + band->origin + size_t(row) * pyramid.cols();
      const Depths* own = &depths_[band->cell(row, 0)];
      Depths* above =
          parent ? &depths_[parent->cell(std::min(row >> shift, parent->rows - 1), 0)] : nullptr;
      for (int col = 0; col < band->cols; ++col) {
        const uint8_t length = 31 - __builtin_clz(2 * magnitude(values[col] * per_step_) + 1);
        const uint8_t below = own[col].descendants, deepest = std::max(length, below);
        if (!above) {
          planes_ = std::max<int>(planes_, deepest);
          continue;
        }
        Depths& set = above[std::min(col >> shift, parent->cols - 1)];
        set = {std::max(set.descendants, deepest), std::max(set.grand_descendants, below)};
      }
    }
  }
}

}  // namespace jscd
