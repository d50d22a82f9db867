#include "recovery/index_beliefs.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "recovery/index_beliefs.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace jscd::HWY_NAMESPACE {

// Beyond this many nats on every bit, no prior can change the decision.
constexpr float kCertain = 12;

// The most significant bit comes first.
int hard_decision(const float* llrs) {
  int word = 0;
  for (int i = 0; i < kIndexBits; ++i) word = 2 * word + (llrs[i] > 0);
  return word;
}

bool certain(const float* llrs) {
  return std::all_of(llrs, llrs + kIndexBits,
                     [](float llr) HWY_ATTR { return std::fabs(llr) > kCertain; });
}

// Every index's likelihood, relative to the hard decision's.
void word_likelihoods(const float* llrs, float* likelihoods) {
  // Flooring the odds keeps the products clear of denormal numbers, which are slow.
  constexpr float kLeast = 1e-15F;
  likelihoods[0] = 1;
  for (int bit = 0; bit < kIndexBits; ++bit) {
    const float llr = llrs[kIndexBits - 1 - bit], odds = std::exp(-std::min(std::fabs(llr), 30.0F));
    const float zero = llr > 0 ? odds : 1, one = llr > 0 ? 1 : odds;
    float* __restrict lower = likelihoods;
    float* __restrict upper = likelihoods + (1 << bit);
    for (int word = 0; word < 1 << bit; ++word) {
      const float so_far = lower[word] > kLeast ? lower[word] : kLeast;
      upper[word] = so_far * one;
      lower[word] = so_far * zero;
    }
  }
}

// A message is a mix of a few rows of affinities: those of the sender's likeliest indices.
constexpr int kKept = 16, kSides = 4;
constexpr float kNegligible = 0.01F;

struct Shortlist {
  int count = 0;
  std::array<uint8_t, kKept> indices;
  // Without what each side said itself.
  std::array<std::array<float, kKept>, kSides> weights;
};

using Beliefs = std::array<float, kCodewords>;

void receive(const Shortlist& from, int from_side, const float* affinities, Beliefs& message) {
  message.fill(from.count ? 0 : 1);
  for (int k = 0; k < from.count; ++k) {
    const float* HWY_RESTRICT row = affinities + from.indices[k] * kCodewords;
    const float weight = from.weights[from_side][k];
    for (int index = 0; index < kCodewords; ++index) message[index] += weight * row[index];
  }
}

// The indices that are not negligible beside the best. Returns how many.
int contenders(const Beliefs& beliefs, std::array<uint8_t, kCodewords>& indices) {
  constexpr int kColumns = 16;
  float tops[kColumns] = {};
  for (int index = 0; index < kCodewords; index += kColumns) {
    for (int i = 0; i < kColumns; ++i)
      tops[i] = beliefs[index + i] > tops[i] ? beliefs[index + i] : tops[i];
  }
  const float least = kNegligible * *std::max_element(tops, tops + kColumns);
  int count = 0;
  for (int index = 0; index < kCodewords; ++index) {
    indices[count] = index;
    count += beliefs[index] >= least;
  }
  return count;
}

void update(const IndexModel& model, const float* llrs,
            const std::array<const Shortlist*, kSides>& neighbours, Shortlist& own, float* block) {
  std::array<Beliefs, kSides> messages;
  Beliefs beliefs;
  word_likelihoods(llrs, beliefs.data());
  for (int side = 0; side < kSides; ++side) {
    receive(*neighbours[side], side ^ 1, model.affinities + side * kCodewords * kCodewords,
            messages[side]);
  }
  for (int i = 0; i < kCodewords; ++i) {
    const float heard = beliefs[i] > 1e-12F ? beliefs[i] : 1e-12F;
    beliefs[i] =
        heard * model.prior[i] * messages[0][i] * messages[1][i] * messages[2][i] * messages[3][i];
  }

  std::array<uint8_t, kCodewords> indices;
  const int count = contenders(beliefs, indices);
  float total = 0, sum[kBlockPixels] = {};
  for (int k = 0; k < count; ++k) {
    total += beliefs[indices[k]];
    for (int i = 0; i < kBlockPixels; ++i)
      sum[i] += beliefs[indices[k]] * model.codewords[indices[k] * kBlockPixels + i];
  }
  for (int i = 0; i < kBlockPixels; ++i) block[i] = sum[i] / total;

  // A block that knows next to nothing would only mislead its neighbours with a shortlist.
  own.count = count > kCodewords / 2 ? 0 : std::min(count, kKept);
  std::nth_element(indices.begin(), indices.begin() + own.count, indices.begin() + count,
                   [&](int a, int b) HWY_ATTR { return beliefs[a] > beliefs[b]; });
  std::copy_n(indices.begin(), own.count, own.indices.begin());
  for (int side = 0; side < kSides; ++side) {
    float mass = 0;
    for (int k = 0; k < own.count; ++k)
      mass += own.weights[side][k] = beliefs[indices[k]] / messages[side][indices[k]];
    for (int k = 0; k < own.count; ++k) own.weights[side][k] /= mass;
  }
}

void sweep_indices(const IndexModel& model, const float* llrs, int rows, int cols, int sweeps,
                   float* blocks) {
  const size_t count = size_t(rows) * cols;
  const Shortlist outside{};
  std::vector<Shortlist> lists(count);
  for (size_t at = 0; at < count; ++at) {
    if (!certain(llrs + at * kIndexBits)) continue;
    const int index = hard_decision(llrs + at * kIndexBits);
    lists[at] = {1, {uint8_t(index)}, {{{1}, {1}, {1}, {1}}}};
    std::copy_n(model.codewords + index * kBlockPixels, kBlockPixels, blocks + at * kBlockPixels);
  }
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    for (size_t i = 0; i < count; ++i) {
      const size_t at = sweep % 2 ? count - 1 - i : i;
      if (certain(llrs + at * kIndexBits)) continue;
      const int row = at / cols, col = at % cols;
      update(
          model, llrs + at * kIndexBits,
          {col > 0 ? &lists[at - 1] : &outside, col + 1 < cols ? &lists[at + 1] : &outside,
           row > 0 ? &lists[at - cols] : &outside, row + 1 < rows ? &lists[at + cols] : &outside},
          lists[at], blocks + at * kBlockPixels);
    }
  }
}

}  // namespace jscd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace jscd {

HWY_EXPORT(sweep_indices);

void expected_blocks(const IndexModel& model, const float* llrs, int rows, int cols, int sweeps,
                     float* blocks) {
  HWY_DYNAMIC_DISPATCH(sweep_indices)(model, llrs, rows, cols, sweeps, blocks);
}

}  // namespace jscd
#endif
