#include "modem/conditioning.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "modem/blocks.h"

namespace jscd::modem {
namespace {

constexpr float kLargest = 1e15F;
constexpr float kImpulse = 16;  // times the mean power: noise gets there once in ten million

void blank_block(Complex* block) {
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

// The median of some stretches' means, which another sender's burst does not move.
Complex dc_offset(const Complex* samples, size_t count) {
  constexpr size_t kStretches = 15;
  const size_t length = count / kStretches / kBlock * kBlock;
  if (!length) return 0;
  const std::vector<Complex> ones(kBlock, 1);
  std::vector<float> reals, imaginaries;
  for (size_t start = 0; start < kStretches * length; start += length) {
    std::complex<double> sum = 0;
    for (size_t at = start; at < start + length; at += kBlock) {
      sum += correlate(samples + at, ones.data());
    }
    reals.push_back(sum.real() / length);
    imaginaries.push_back(sum.imag() / length);
  }
  return {quantile(reals, 0.5F), quantile(imaginaries, 0.5F)};
}

}  // namespace

void blank_impulses(Complex* samples, size_t count) {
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
    const Complex first = turn(-frequency * at);
    for (size_t i = 0, run = std::min(kRun, count - at); i < run; ++i) {
      mixed[at + i] = times(samples[at + i] - dc, times(first, steps[i]));
    }
  }
}

double level(Complex* samples, size_t count) {
  double total = 0;
  for (size_t i = 0; i < count; ++i) total += std::norm(std::complex<double>(samples[i]));
  const float gain = total > 1e-60 ? std::sqrt(count / total) : 0;
  for (size_t i = 0; i < count; ++i) samples[i] *= gain;
  return total / std::max<size_t>(count, 1);
}

}  // namespace jscd::modem
