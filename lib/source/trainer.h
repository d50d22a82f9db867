// Fits the model's weights to pictures by stochastic gradient descent.
#pragma once

#include <vector>

#include "random.h"
#include "source/model.h"

namespace jscd {

class Trainer {
 public:
  explicit Trainer(uint64_t seed);

  // Keeps about `share` of the examples in the picture's first `answers`.
  void add(const Pyramid& pyramid, const float* coefficients, float step, size_t answers,
           double share);

  // One pass in random order, with the learning rate going linearly between the two given.
  void epoch(float first_rate, float last_rate);

  const std::vector<float>& rows() const { return rows_; }
  const std::vector<float>& outputs() const { return outputs_; }

 private:
  struct Example {
    Context context;
    uint8_t target;  // in 255ths
  };

  Random random_;
  std::vector<Example> examples_;
  std::vector<float> rows_, outputs_;
};

}  // namespace jscd
