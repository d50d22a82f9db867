#include "modem/conditioning.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "compiler.h"
#include "modem/blocks.h"

namespace jscd::modem {
namespace {

constexpr float kLargest = 1e15F;
constexpr float kImpulse = 16;  // times the mean power: noise gets there once in ten million

JSCD_WIDE void blank_block(Complex* block) {
  std::array<float, kBlankingBlock> powers;
  float total = 0;
  for (size_t at = 0; at < kBlankingBlock; at += kBlock) total += energy(block + at);
  for (size_t i = 0; i < kBlankingBlock; ++i) powers[i] = power_of(block[i]);
  // A large impulse lifts the mean and hides the smaller ones, so it takes a few rounds.
  for (int round = 0; round < 3; ++round) {
    const float limit = kImpulse / kBlankingBlock * total;
    int found = 0;
    for (const float power : powers) found += power > limit;
    if (!found) return;
    total = 0;
    for (size_t i = 0; i < kBlankingBlock; ++i) {
      if (powers[i] > limit) powers[i] = 0, block[i] = 0;
      total += powers[i];
    }
  }
}

// Of the blocks' first samples, their second ones, and so on.
JSCD_WIDE std::array<Complex, kBlock> sums_by_place(const Complex* samples, size_t count) {
  std::array<Complex, kBlock> sums{};
  for (size_t at = 0; at < count; at += kBlock) {
    for (size_t i = 0; i < kBlock; ++i) sums[i] += samples[at + i];
  }
  return sums;
}

// The median of some stretches' means, which another sender's burst does not move.
Complex dc_offset(const Complex* samples, size_t count) {
  constexpr size_t kStretches = 15;
  const size_t length = count / kStretches / kBlock * kBlock;
  if (!length) return 0;
  std::vector<float> reals, imaginaries;
  for (size_t start = 0; start < kStretches * length; start += length) {
    std::complex<double> sum = 0;
    for (const Complex part : sums_by_place(samples + start, length)) sum += part;
    reals.push_back(sum.real() / length);
    imaginaries.push_back(sum.imag() / length);
  }
  return {quantile(reals, 0.5F), quantile(imaginaries, 0.5F)};
}

JSCD_WIDE void mix_run(const Complex* samples, size_t count, Complex dc, Complex first,
                       const Complex* steps, Complex* __restrict mixed) {
  for (size_t i = 0; i < count; ++i) mixed[i] = times(samples[i] - dc, times(first, steps[i]));
}

}  // namespace

JSCD_WIDE void blank_impulses(Complex* samples, size_t count) {
  float* parts = reinterpret_cast<float*>(samples);
  for (size_t i = 0; i < 2 * count; ++i) parts[i] = std::fabs(parts[i]) < kLargest ? parts[i] : 0;
  for (size_t at = 0; at + kBlankingBlock <= count; at += kBlankingBlock) blank_block(samples + at);
}

void mix_down(const Complex* samples, size_t count, double frequency, Complex* mixed) {
  constexpr size_t kRun = 256;
  std::array<Complex, kRun> steps;
  for (size_t i = 0; i < kRun; ++i) steps[i] = turn(-frequency * i);
  const Complex dc = dc_offset(samples, count);
  for (size_t at = 0; at < count; at += kRun) {
    mix_run(samples + at, std::min(kRun, count - at), dc, turn(-frequency * at), steps.data(),
            mixed + at);
  }
}

JSCD_WIDE double level(Complex* samples, size_t count) {
  constexpr size_t kWays = 16;  // separate sums let the compiler use vectors
  const float* parts = reinterpret_cast<float*>(samples);
  const size_t whole = 2 * count / kWays * kWays;
  double sums[kWays] = {};
  for (size_t at = 0; at < whole; at += kWays) {
    for (size_t i = 0; i < kWays; ++i) sums[i] += double(parts[at + i]) * parts[at + i];
  }
  for (size_t at = whole; at < 2 * count; ++at) sums[0] += double(parts[at]) * parts[at];
  const double total = std::accumulate(sums, sums + kWays, 0.0);
  const float gain = total > 1e-60 ? std::sqrt(count / total) : 0;
  for (size_t i = 0; i < count; ++i) samples[i] *= gain;
  return total / std::max<size_t>(count, 1);
}

}  // namespace jscd::modem
