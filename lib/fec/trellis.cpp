#include "fec/trellis.h"

#include <climits>
#include <queue>
#include <tuple>
#include <utility>

#include "fec/crc.h"
#include "fec/llr.h"
#include "require.h"

namespace jscd::rcpc {
namespace {

template <int... kState>
void step_back(const int32_t* __restrict branches, const int32_t* __restrict after,
               int32_t* __restrict before, std::integer_sequence<int, kState...> /*states*/) {
  ((before[kState] = std::max(branches[kLabels[kState]] + after[next_state(kState, 0)],
                              branches[kLabels[kStates | kState]] + after[next_state(kState, 1)])),
   ...);
}

// A path that leaves an earlier one at `step` and then goes the best way.
struct Detour {
  int cost;
  uint32_t parent, step;
  int state;

  bool operator<(const Detour& other) const {
    return std::tie(other.cost, other.parent, other.step) < std::tie(cost, parent, step);
  }
};

}  // namespace

Trellis::Trellis(const float* llrs, size_t bits, int rate)
    : bits_(bits), branches_(bits + kMemory), ahead_(bits + kMemory + 1) {
  for (size_t step = 0; step < branches_.size(); ++step) {
    int outputs[3] = {};
    for (int j = 0; j < sent_at(step, rate); ++j)
      outputs[j % 3] += quantise(*llrs++, kChannelLimit);
    for (int label = 0; label < 8; ++label) {
      for (int j = 0; j < 3; ++j) branches_[step][label] += (label >> j & 1) * outputs[j];
    }
  }
  ahead_.back().fill(INT_MIN / 4);
  ahead_.back()[0] = 0;
  for (size_t step = branches_.size(); step-- > 0;) {
    step_back(branches_[step].data(), ahead_[step + 1].data(), ahead_[step].data(),
              std::make_integer_sequence<int, kStates>());
  }
}

Found list_decode(const Trellis& trellis, size_t list_size) {
  require(list_size > 0, "a list needs a path");
  std::vector<Bits> paths;
  std::priority_queue<Detour> detours;
  std::priority_queue<int> cheapest;  // a detour dearer than all of these is never reached
  Bits path(trellis.bits());
  size_t start = 0;
  int state = 0, cost = 0;
  while (true) {
    for (size_t step = start; step < path.size(); ++step) {
      const int against_zero = trellis.regret(step, state, 0);
      const int bit = path[step] = against_zero > 0;
      const int detour = cost + against_zero + trellis.regret(step, state, 1);
      if (cheapest.size() < list_size || detour < cheapest.top()) {
        detours.push({detour, uint32_t(paths.size()), uint32_t(step), next_state(state, bit ^ 1)});
        cheapest.push(detour);
        if (cheapest.size() > list_size) cheapest.pop();
      }
      state = next_state(state, bit);
    }
    if (crc16(path.data(), path.size()) == 0) return {path, paths.size()};
    paths.push_back(path);
    if (paths.size() >= list_size || detours.empty()) return {};
    const Detour next = detours.top();
    detours.pop();
    path = paths[next.parent];
    path[next.step] ^= 1;
    start = next.step + 1;
    state = next.state;
    cost = next.cost;
  }
}

}  // namespace jscd::rcpc
