// A polyphase filter of real taps, on complex samples.
#pragma once

#include <cstdint>

#include "modem/sampler.h"

namespace jscd::modem {

// A filter's length is a multiple of this.
constexpr size_t kTapGroup = 8;

struct Polyphase {
  const float* bank;  // a row for each phase, in which every tap stands twice
  size_t phases, taps;
  double start, step;  // the first output's time and the time between outputs, in input samples

  // The nearest of the input's phases to an output, without a call of lround().
  int64_t position(int64_t output) const {
    return (int64_t((start + output * step) * phases * 2) + 1) / 2;
  }

  // How many outputs that many inputs complete.
  int64_t outputs_within(int64_t inputs) const;

  // `samples[taps - 1]` is input number `origin`. Makes the outputs from number `first` on.
  void run(const Complex* samples, int64_t origin, int64_t first, size_t count, Complex* out) const;
};

}  // namespace jscd::modem
