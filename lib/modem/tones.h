// Finding steady narrow carriers among a frame's samples.
#pragma once

#include <vector>

#include "modem/sampler.h"

namespace jscd::modem {

constexpr size_t kToneBins = 1024;

// The bins of a transform of kToneBins that stand far above those around them, in the median of
// some stretches. A notch for a passing burst would smear that burst over the frame.
std::vector<int> steady_tones(const Complex* samples, size_t count);

}  // namespace jscd::modem
