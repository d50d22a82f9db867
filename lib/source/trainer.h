// Fits the model's weights to pictures by stochastic gradient descent.
#pragma once

#include <vector>

#include "random.h"
#include "source/model.h"

namespace jscd {

class Trainer {
 public:
  Trainer(uint64_t seed, int width);

  // Keeps about `share` of the examples in the picture's first `answers`. With a `last` plane
  // they are a Chooser's under the model `guide`, and end with that plane's sorting.
  void add(const Pyramid& pyramid, const float* coefficients, float step, size_t answers,
           double share, const Model* guide, int last);
  void forget_examples() { examples_.clear(); }

  // One pass in random order, with the learning rate going linearly between the two given.
  void epoch(float first_rate, float last_rate);

  const std::vector<float>& rows() const { return rows_; }
  const std::vector<float>& outputs() const { return outputs_; }

 private:
  struct Example {
    Context context;
    uint8_t target;  // in 255ths
  };

  int width_;
  Random random_;
  std::vector<Example> examples_;
  std::vector<float> rows_, outputs_;
};

}  // namespace jscd
