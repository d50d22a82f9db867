// Belief propagation over a map of VQ indices, each tied to its four neighbours.
#pragma once

namespace jscd {

constexpr int kIndexBits = 8, kCodewords = 1 << kIndexBits, kBlockPixels = 16;

struct IndexModel {
  const float* codewords;  // kCodewords x kBlockPixels
  const float* prior;      // kCodewords
  // For the neighbour to the left, right, above and below: how much likelier each of its indices
  // (rows) makes each of ours (columns).
  const float* affinities;
};

// `llrs` are rows x cols x kIndexBits. Writes each block's expected pixels.
void expected_blocks(const IndexModel& model, const float* llrs, int rows, int cols, int sweeps,
                     float* blocks);

}  // namespace jscd
