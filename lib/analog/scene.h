// What the sharpening network is shown of a picture.
#pragma once

#include <array>

#include "source/pyramid.h"

namespace jscd::analog {

// At each place of a level: its nine coefficients, by channel and then by orientation; the roots of
// their expected errors; the log of the unit; and the texture of its 2x2 pixels in three colours.
constexpr int kSceneChannels = 31, kSceneLevels = 3;

struct Scene {
  const Pyramid& pyramid;
  const float* coefficients;
  const uint8_t *classes, *pixels;
  const float* errors;   // of each of the 256 classes, in units
  const float* colours;  // 3x3: from a pixel to the coefficients' colours, in units
  float unit;
};

// In pixels. All are multiples of 2^kSceneLevels, and it may reach beyond the picture.
struct Tile {
  int top, left, rows, cols;
};

using Levels = std::array<float*, kSceneLevels>;

// Each level as rows by columns by channels. Unless they are null, `exchanged` gets the same for
// the picture with its rows and columns exchanged.
void show(const Scene& scene, Tile tile, Levels upright, Levels exchanged);

}  // namespace jscd::analog
