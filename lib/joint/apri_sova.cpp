#include "joint/apri_sova.h"

#include <cmath>

#include "fec/crc.h"
#include "fec/llr.h"
#include "joint/path_parser.h"

namespace jscd {
namespace {

// The tables cannot make up this many nats, so survivors further behind are dropped.
constexpr float kHopeless = 24;

struct Survivor {
  rcpc::Bits bits;
  int state;
  float cost;
};

struct Branch {
  const Survivor* from;
  int bit, state;
  float cost;
};

}  // namespace

rcpc::Bits apri_search(const rcpc::Trellis& trellis, Parser& parser, const float* probabilities) {
  PathParser path_parser(parser);
  const auto chance_of_one = [&](const rcpc::Bits& bits) {
    if (bits.size() + kCrcBits >= trellis.bits()) return 0.5F;
    path_parser.go_to(bits.data(), bits.size());
    const int entry = table_entry(parser);
    return entry < 0 ? 0.5F : probabilities[entry];
  };
  const auto by_cost = [](const auto& a, const auto& b) { return a.cost < b.cost; };

  std::vector<Survivor> survivors = {{{}, 0, 0}};
  for (size_t step = 0; step < trellis.bits(); ++step) {
    std::vector<Branch> branches;
    std::array<const Branch*, rcpc::kStates> winners{};
    for (const Survivor& survivor : survivors) {
      const float one = chance_of_one(survivor.bits);
      for (const int bit : {0, 1}) {
        const float channel = float(trellis.regret(step, survivor.state, bit)) / kUnitsPerNat;
        branches.push_back({&survivor, bit, rcpc::next_state(survivor.state, bit),
                            survivor.cost + channel - std::log(bit ? one : 1 - one)});
      }
    }
    for (const Branch& branch : branches) {
      const Branch*& winner = winners[branch.state];
      if (!winner || branch.cost < winner->cost) winner = &branch;
    }
    const float best = std::min_element(branches.begin(), branches.end(), by_cost)->cost;
    std::vector<Survivor> next;
    for (const Branch& branch : branches) {
      if (winners[branch.state] != &branch || branch.cost > best + kHopeless) continue;
      next.push_back({branch.from->bits, branch.state, branch.cost - best});
      next.back().bits.push_back(branch.bit);
    }
    survivors = std::move(next);
  }
  // Regrets already hold the cost of the tail.
  const rcpc::Bits& bits = std::min_element(survivors.begin(), survivors.end(), by_cost)->bits;
  return crc16(bits.data(), bits.size()) == 0 ? bits : rcpc::Bits();
}

}  // namespace jscd
