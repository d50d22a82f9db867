// One packet's trellis, prepared for searches that walk it from the start.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "fec/rcpc.h"

namespace jscd::rcpc {

using Bits = std::vector<uint8_t>;

class Trellis {
 public:
  Trellis(const float* llrs, size_t bits, int rate);

  size_t bits() const { return bits_; }

  // How much taking `bit` here lowers the best score still reachable, in fixed-point nats.
  // Summed along a path, it is the path's distance from the Viterbi path.
  int regret(size_t step, int state, int bit) const {
    return ahead_[step][state] - branches_[step][kLabels[bit << kMemory | state]] -
           ahead_[step + 1][next_state(state, bit)];
  }

 private:
  size_t bits_;
  std::vector<std::array<int32_t, 8>> branches_;
  std::vector<std::array<int32_t, kStates>> ahead_;
};

struct Found {
  Bits packet;  // empty if the search found none
  size_t rank;  // how many packets were likelier, whatever their CRC
};

// The likeliest of the `list_size` best paths that passes its CRC, or nothing.
Found list_decode(const Trellis& trellis, size_t list_size);

}  // namespace jscd::rcpc
