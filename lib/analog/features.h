// What the variance model sees of the base picture around each coefficient.
#pragma once

#include <vector>

#include "source/compressed.h"

namespace jscd::analog {

constexpr int kFeatures = 36;

class Features {
 public:
  // Keeps the first two by reference. `threshold` is about 8 log2 of the last plane's threshold.
  Features(const Pyramid& pyramid, const Knowledge& knowledge, int threshold, int threads = 1);

  // Feature f of column c goes to values[f * stride + c].
  void of_row(size_t band, int row, size_t stride, uint8_t* values) const;

 private:
  struct Relatives {
    const Band *parent, *grandparent, *child;
    std::array<const Band*, 2> cousins, colours;
    uint8_t mean_size;
  };

  const Pyramid& pyramid_;
  Knowledge knowledge_;
  int threshold_;
  std::vector<uint8_t> near_, wide_;  // sizes over 3x3 and 9x9 coefficients
  std::vector<Relatives> relatives_;
};

}  // namespace jscd::analog
