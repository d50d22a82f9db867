// SPIHT's answers, arithmetic-coded with the learned model.
#pragma once

#include "source/model.h"
#include "source/spiht.h"

namespace jscd {

// The step, as a multiple of `step` from 1 up to 2, at which a stream of `bytes` should end just as
// a sorting pass does. Refinement bits buy less than sorting bits, so that is the best place.
float best_step_factor(const Pyramid& pyramid, const float* coefficients, float step,
                       const Model& model, size_t bytes);

// `data` holds bytes, and is shorter than `most_bytes` when the picture is complete.
Embedded compress(const Pyramid& pyramid, const float* coefficients, float step, const Model& model,
                  size_t most_bytes, size_t piece_bytes);

// What a prefix says of each coefficient, in integers that are the same on every processor. Both
// arrays lie as the coefficients do, and must start as zeros.
struct Knowledge {
  uint8_t* sizes;   // about 32 log2(1 + 8 |value| / threshold), for the last plane's threshold
  uint8_t* states;  // 0 untested; 1 or 2 insignificant, 3 or 4 significant, as of this plane or not
};

// Takes any prefix of a stream. `coefficients` must start as zeros. Returns the last plane begun.
int decompress(const Pyramid& pyramid, int planes, float step, const Model& model,
               const uint8_t* bytes, size_t count, float* coefficients,
               const Knowledge* knowledge = nullptr);

}  // namespace jscd
