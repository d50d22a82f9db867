// What is done to samples before any frame is known.
#pragma once

#include "modem/sampler.h"

namespace jscd::modem {

constexpr size_t kBlankingBlock = 256;

// Sets to zero what is not finite or is absurd, and in each whole block the samples that stand far
// above the rest. A filter would spread such an impulse over many symbols.
void blank_impulses(Complex* samples, size_t count);

// Takes out the DC offset, then moves `frequency`, in cycles a sample, to zero.
void mix_down(const Complex* samples, size_t count, double frequency, Complex* mixed);

// Scales to unit power, and returns the power that they had. Silence stays as it is.
double level(Complex* samples, size_t count);

}  // namespace jscd::modem
