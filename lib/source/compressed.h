// SPIHT's answers, arithmetic-coded with the learned model.
#pragma once

#include "source/chooser.h"
#include "source/model.h"
#include "source/spiht.h"

namespace jscd {

struct Compressed : Embedded {
  // For each bit plane, the bytes at the end of its sorting pass, or 0 if the stream does not reach
  // that. It is empty if the picture is complete.
  std::vector<uint64_t> sorted_by;
  // The model's, for each answer, on request. A drawing's are too many, and are not kept.
  std::vector<int16_t> logits;
};

// `data` holds bytes, each with its gain, and is shorter than `most_bytes` when the picture is
// complete. `last` is for a Chooser.
Compressed compress(const Pyramid& pyramid, const float* coefficients, float step,
                    const Model& model, size_t most_bytes, int last, bool keeps_logits = false);

// What a prefix says of each coefficient, in integers that are the same on every processor. Both
// arrays lie as the coefficients do, and must start as zeros.
struct Knowledge {
  uint8_t* sizes;   // about 32 log2(1 + 8 |value| / threshold), for the last plane's threshold
  uint8_t* states;  // 0 untested; 1 or 2 insignificant, 3 or 4 significant, as of this plane or not
};

// A sender that reads its own stream back has the logits already, and need not run the model again.
struct Recalled {
  const int16_t* logits = nullptr;
  size_t count = 0;
};

// Takes any prefix of a stream. `coefficients` must start as zeros. Returns the last plane begun.
int decompress(const Pyramid& pyramid, int planes, float step, const Model& model,
               const uint8_t* bytes, size_t count, float* coefficients,
               const Knowledge* knowledge = nullptr, Recalled recalled = {});

// The same for SPIHT's plain bits.
int read_bits(const Pyramid& pyramid, int planes, const Model& model, const uint8_t* bits,
              size_t count, float* coefficients, const Knowledge* knowledge);

}  // namespace jscd
