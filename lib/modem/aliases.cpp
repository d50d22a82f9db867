#include "modem/aliases.h"

#include <array>

#include "modem/blocks.h"

namespace jscd::modem {
namespace {

constexpr size_t kLines = 2 * kMostAlias + 1;
constexpr size_t kReaches[] = {
    3, 16};  // blocks on either side: the one is sharp, the other hears more
// Set by trial, on the retunings of `python -m benchmarks.modem_limits`.
constexpr double kOverNoise = 14, kOverOwn = 0.15;

struct Sums {
  std::array<std::complex<double>, kLines> lines;
  double energy = 0;
};

// Entry i sums the blocks before block i.
std::vector<Sums> running_sums(const Complex* data, size_t blocks, bool qpsk) {
  Complex tones[kLines][kBlock], powers[kBlock];
  for (size_t line = 0; line < kLines; ++line) {
    const double frequency = (qpsk ? 4.0 : 2.0) * (int(line) - kMostAlias) / kBlock;
    for (int i = 0; i < kBlock; ++i) tones[line][i] = turn(frequency * i);
  }
  std::vector<Sums> sums(blocks + 1);
  for (size_t block = 0; block < blocks; ++block) {
    for (int i = 0; i < kBlock; ++i) {
      const Complex square = times(data[block * kBlock + i], data[block * kBlock + i]);
      powers[i] = qpsk ? times(square, square) : square;
    }
    Sums& next = sums[block + 1] = sums[block];
    for (size_t line = 0; line < kLines; ++line) next.lines[line] += correlate(powers, tones[line]);
    next.energy += energy(powers);
  }
  return sums;
}

}  // namespace

std::vector<uint8_t> aliased_blocks(const Complex* data, size_t blocks, bool qpsk) {
  const std::vector<Sums> sums = running_sums(data, blocks, qpsk);
  std::vector<uint8_t> aliased(blocks);
  for (size_t block = 0; block < blocks; ++block) {
    for (const size_t reach : kReaches) {
      const Sums &before = sums[block - std::min(block, reach)],
                 &upto = sums[std::min(block + reach + 1, blocks)];
      const auto power = [&](size_t line) {
        return std::norm(upto.lines[line] - before.lines[line]);
      };
      const double least =
          std::max(kOverOwn * power(kMostAlias), kOverNoise * (upto.energy - before.energy));
      for (size_t line = 0; line < kLines; ++line) {
        aliased[block] |= line != kMostAlias && power(line) > least + 1e-6;
      }
    }
  }
  return aliased;
}

}  // namespace jscd::modem
