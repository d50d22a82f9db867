// Structural similarity (Wang, Bovik, Sheikh and Simoncelli, 2004), at one scale.
#pragma once

#include <cstddef>
#include <utility>

namespace jscd::analog {

constexpr size_t kSimilarityWindow = 11;

// The means of the contrast-structure term and of SSIM, over every whole window of two planes
// whose values run from 0 to 255.
std::pair<double, double> similarity(const float* a, const float* b, size_t height, size_t width);

}  // namespace jscd::analog
