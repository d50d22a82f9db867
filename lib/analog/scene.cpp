#include "analog/scene.h"

#include <cmath>

#include "compiler.h"

namespace jscd::analog {
namespace {

constexpr int kColours = 3, kDetails = 9, kCoarseness = 2 * kDetails, kTexture = kCoarseness + 1;

// Where each channel goes when rows and columns are exchanged.
constexpr auto kExchanged = [] {
  std::array<int, kSceneChannels> places{};
  for (int n = 0; n < kSceneChannels; ++n) {
    const int pixel = (n - kTexture) / kColours;
    places[n] = n < kCoarseness ? n + (n % 3 == 0) - (n % 3 == 1)
                                : n + kColours * ((pixel == 1) - (pixel == 2));
  }
  return places;
}();

// Linear up to about 4, and a square root beyond.
JSCD_WIDE void compand(float* values, size_t count) {
  for (size_t i = 0; i < count; ++i) values[i] /= std::sqrt(std::sqrt(16 + values[i] * values[i]));
}

// One colour of a tile. Beyond its edge, the edge goes on.
class Plane {
 public:
  Plane(int rows, int cols) : rows_(rows), cols_(cols), values_(size_t(rows) * cols) {}

  float* row(int index) { return &values_[size_t(std::clamp(index, 0, rows_ - 1)) * cols_]; }

  // Twice what each pixel of a row has over the mean of its 3x3. `sums` has room for two more.
  void texture(int index, float* sums, float* even, float* odd) {
    const float *above = row(index - 1), *own = row(index), *below = row(index + 1);
    for (int col = 0; col < cols_; ++col) sums[col + 1] = above[col] + own[col] + below[col];
    sums[0] = sums[1], sums[cols_ + 1] = sums[cols_];
    const auto at = [&](int col) {
      return 2 * own[col] - (sums[col] + sums[col + 1] + sums[col + 2]) * (2.0F / 9);
    };
    for (int col = 0; col < cols_ / 2; ++col) even[col] = at(2 * col), odd[col] = at(2 * col + 1);
  }

  Plane halved() {
    Plane half(rows_ / 2, cols_ / 2);
    for (int index = 0; index < half.rows_; ++index) {
      const float *a = row(2 * index), *b = row(2 * index + 1);
      float* to = half.row(index);
      for (int col = 0; col < half.cols_; ++col, a += 2, b += 2) {
        to[col] = (a[0] + a[1] + b[0] + b[1]) / 2;
      }
    }
    return half;
  }

 private:
  int rows_, cols_;
  std::vector<float> values_;
};

Plane plane_of(const Scene& scene, Tile tile, int colour) {
  const Pyramid& pyramid = scene.pyramid;
  const float* mix = scene.colours + kColours * colour;
  const int channels = pyramid.channels(), inside = std::min(tile.cols, pyramid.cols() - tile.left);
  Plane plane(tile.rows, tile.cols);
  for (int row = 0; row < tile.rows; ++row) {
    const size_t line = std::min(tile.top + row, pyramid.rows() - 1);
    const uint8_t* pixel = scene.pixels + (line * pyramid.cols() + tile.left) * channels;
    float* to = plane.row(row);
    for (int col = 0; col < inside; ++col, pixel += channels) {
      to[col] =
          channels == 1 ? pixel[0] : pixel[0] * mix[0] + pixel[1] * mix[1] + pixel[2] * mix[2];
    }
    if (channels == 1) std::for_each(to, to + inside, [&](float& value) { value *= mix[0]; });
    std::fill(to + inside, to + tile.cols, to[inside - 1]);
  }
  return plane;
}

// `tile` is in the level's own places. What a band lacks is zero, and of the lowest class.
void show_details(const Scene& scene, int level, Tile tile, int row, const float* roots,
                  float* lines) {
  const size_t cols = tile.cols;
  std::fill_n(lines, kDetails * cols, 0.0F);
  std::fill_n(lines + kDetails * cols, kDetails * cols, roots[0]);
  for (const Band& band : scene.pyramid.bands()) {
    if (band.level != level || band.orientation == kLow || tile.top + row >= band.rows) continue;
    const size_t first = band.origin + size_t(tile.top + row) * scene.pyramid.cols() + tile.left;
    const int count = std::clamp(band.cols - tile.left, 0, tile.cols);
    float* details = lines + (3 * band.channel + band.orientation - 1) * cols;
    float* errors = details + kDetails * cols;
    for (int col = 0; col < count; ++col)
      details[col] = scene.coefficients[first + col] / scene.unit;
    for (int col = 0; col < count; ++col) errors[col] = roots[scene.classes[first + col]];
    compand(details, count);
  }
}

}  // namespace

void show(const Scene& scene, Tile tile, Levels upright, Levels exchanged) {
  std::array<float, 256> roots{};
  for (size_t n = 0; n < roots.size(); ++n) roots[n] = std::sqrt(scene.errors[n]);
  std::vector<Plane> planes;
  planes.reserve(kColours);
  for (int n = 0; n < scene.pyramid.channels(); ++n) planes.push_back(plane_of(scene, tile, n));
  std::vector<float> sums(tile.cols + 2);
  for (int level = 0; level < kSceneLevels; ++level) {
    tile = {tile.top / 2, tile.left / 2, tile.rows / 2, tile.cols / 2};
    const size_t rows = tile.rows, cols = tile.cols;
    std::vector<float> lines(kSceneChannels * cols);
    std::fill_n(&lines[kCoarseness * cols], cols, std::log(scene.unit) / 2 - 1);
    for (size_t row = 0; row < rows; ++row) {
      show_details(scene, level, tile, row, roots.data(), lines.data());
      for (size_t n = 0; n < 2 * planes.size(); ++n) {
        float* even = &lines[(kTexture + n % 2 * 2 * kColours + n / 2) * cols];
        planes[n / 2].texture(2 * row + n % 2, sums.data(), even, even + kColours * cols);
        compand(even, cols), compand(even + kColours * cols, cols);
      }
      for (size_t col = 0; col < cols; ++col) {
        float* place = upright[level] + (row * cols + col) * kSceneChannels;
        for (int n = 0; n < kSceneChannels; ++n) place[n] = lines[n * cols + col];
        if (!exchanged[level]) continue;
        float* other = exchanged[level] + (col * rows + row) * kSceneChannels;
        for (int n = 0; n < kSceneChannels; ++n) other[n] = place[kExchanged[n]];
      }
    }
    for (Plane& plane : planes) plane = plane.halved();
  }
}

}  // namespace jscd::analog
