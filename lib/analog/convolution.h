// One layer of the network that sharpens a received picture.
#pragma once

namespace jscd::analog {

constexpr int kOutputBlock = 16;

struct Convolution {
  int rows, cols, inputs;
  int outputs;  // a multiple of kOutputBlock
  int side;     // of the filter: 1 or 3
};

// Images are rows by columns by channels, with zeros around them. `weights` has a row of `outputs`
// for each row, column and input of the filter, and then the biases. With `rectify`, negative
// inputs count as zero. The result is added to `onto`, unless that is null. Only a receiver runs
// this, so it may round differently on each processor.
void convolve(const Convolution& shape, const float* image, const float* weights, bool rectify,
              const float* onto, float* result);

}  // namespace jscd::analog
