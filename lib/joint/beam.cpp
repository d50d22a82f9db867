#include "joint/beam.h"

#include <climits>
#include <cmath>
#include <queue>

#include "fec/crc.h"
#include "fec/llr.h"
#include "joint/path_parser.h"

namespace jscd {
namespace {

// Paths advance this many bits between prunings, which spreads the cost of moving the parser.
constexpr size_t kStride = 8;

struct Path {
  int cost;  // channel regret plus source surprise
  int state;
  uint32_t parent;
  std::array<uint8_t, kStride> newest;
};

class Beam {
 public:
  Beam(const rcpc::Trellis& trellis, Parser& parser, const Model& model, size_t width)
      : trellis_(trellis),
        parser_(parser),
        model_(model),
        reader_(parser),
        path_parser_(parser),
        width_(width),
        margin_(kSurprisePerNat * (5 + std::log(width))) {}

  rcpc::Found search(size_t trusted) {
    const size_t payload = trellis_.bits() - kCrcBits;
    while (length_ < payload) advance(std::min(length_ + kStride, payload));
    return trusted_packet(trusted);
  }

 private:
  int channel_cost(size_t step, int state, int bit) const {
    return trellis_.regret(step, state, bit) * (kSurprisePerNat / kUnitsPerNat);
  }

  // Paths stay in the order of their bits, so that neighbours share most of their parse.
  void advance(size_t end) {
    grown_.clear();
    kept_costs_ = {};
    const auto by_cost = [](const Path& a, const Path& b) { return a.cost < b.cost; };
    const size_t leader = std::min_element(paths_.begin(), paths_.end(), by_cost) - paths_.begin();
    bound_ = greedy_cost(leader, end) + margin_;
    for (size_t i = 0; i < paths_.size(); ++i) {
      if (paths_[i].cost > bound_) continue;
      path_parser_.go_to(bits_.data() + i * length_, length_);
      grow({paths_[i].cost, paths_[i].state, uint32_t(i), {}}, end);
    }
    rcpc::Bits bits;
    paths_.clear();
    size_t ties = width_;
    for (const Path& path : grown_) ties -= path.cost < bound_;
    for (const Path& path : grown_) {
      if (path.cost > bound_ || (path.cost == bound_ && ties == 0)) continue;
      ties -= path.cost == bound_;
      const auto start = bits_.begin() + path.parent * length_;
      bits.insert(bits.end(), start, start + length_);
      bits.insert(bits.end(), path.newest.begin(), path.newest.begin() + (end - length_));
      paths_.push_back(path);
    }
    bits_ = std::move(bits);
    length_ = end;
  }

  std::array<int, 2> bit_costs(int state) const {
    // After the picture's last answer the sender pads with zeros.
    const int logit =
        parser_.question() == Question::kNone ? -kLogitLimit : model_.logit(reader_.for_question());
    const size_t step = path_parser_.path().size();
    return {channel_cost(step, state, 0) + surprise(-logit),
            channel_cost(step, state, 1) + surprise(logit)};
  }

  int greedy_cost(size_t index, size_t end) {
    Path path = paths_[index];
    path_parser_.go_to(bits_.data() + index * length_, length_);
    while (path_parser_.path().size() < end) {
      const std::array<int, 2> costs = bit_costs(path.state);
      const int bit = costs[1] < costs[0];
      path.cost += costs[bit];
      path.state = rcpc::next_state(path.state, bit);
      path_parser_.push(bit);
    }
    return path.cost;
  }

  void grow(const Path& path, size_t end) {
    const size_t step = path_parser_.path().size();
    const std::array<int, 2> costs = bit_costs(path.state);
    for (const int bit : {0, 1}) {
      Path longer = path;
      longer.cost += costs[bit];
      if (longer.cost > bound_) continue;
      longer.state = rcpc::next_state(path.state, bit);
      longer.newest[step - length_] = bit;
      if (step + 1 == end) {
        keep(longer);
        continue;
      }
      path_parser_.back_to(step);
      path_parser_.push(bit);
      grow(longer, end);
    }
  }

  void keep(const Path& path) {
    grown_.push_back(path);
    kept_costs_.push(path.cost);
    if (kept_costs_.size() > width_) kept_costs_.pop();
    if (kept_costs_.size() == width_) bound_ = std::min(bound_, kept_costs_.top());
    bound_ = std::min(bound_, path.cost + margin_);
  }

  // Completes each path with the CRC that its payload demands, and pays the channel for it.
  rcpc::Found trusted_packet(size_t trusted) const {
    rcpc::Bits packet(trellis_.bits()), best;
    int best_cost = INT_MAX;
    for (size_t i = 0; i < paths_.size(); ++i) {
      std::copy_n(bits_.begin() + i * length_, length_, packet.begin());
      append_crc(packet.data(), length_);
      int cost = paths_[i].cost, state = paths_[i].state;
      for (size_t step = length_; step < packet.size(); ++step) {
        cost += channel_cost(step, state, packet[step]);
        state = rcpc::next_state(state, packet[step]);
      }
      if (cost < best_cost) best_cost = cost, best = packet;
    }
    size_t rivals = 0;
    for (const Path& path : paths_) {
      count_endings(length_, path.state, best_cost - path.cost, trusted, rivals);
    }
    return {rivals < trusted ? best : rcpc::Bits(), rivals};
  }

  // Counts, up to `most`, the ways through the CRC's bits that cost less than `allowance`.
  void count_endings(size_t step, int state, int allowance, size_t most, size_t& count) const {
    if (allowance <= 0 || count >= most) return;
    if (step == trellis_.bits()) {
      ++count;
      return;
    }
    for (const int bit : {0, 1}) {
      count_endings(step + 1, rcpc::next_state(state, bit),
                    allowance - channel_cost(step, state, bit), most, count);
    }
  }

  const rcpc::Trellis& trellis_;
  const Parser& parser_;
  const Model& model_;
  ContextReader reader_;
  PathParser path_parser_;
  size_t width_, length_ = 0;
  int margin_, bound_ = 0;
  std::vector<Path> paths_ = {Path{}}, grown_;
  rcpc::Bits bits_;  // length_ for each path
  std::priority_queue<int> kept_costs_;
};

}  // namespace

rcpc::Found beam_search(const rcpc::Trellis& trellis, Parser& parser, const Model& model,
                        size_t width, size_t trusted) {
  return Beam(trellis, parser, model, width).search(trusted);
}

}  // namespace jscd
