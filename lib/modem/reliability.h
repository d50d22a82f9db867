// Which blocks of a frame are where the receiver thinks, and how noisy each is.
#pragma once

#include <vector>

namespace jscd::modem {

// Each block's noise variance, from its measured residual, or zero if nothing was heard in it.
// One block measures it only to 18%, so all share one figure but those that stand clearly above it.
std::vector<float> noise_by_block(const std::vector<float>& residuals);

// Of one block: its known symbols' squared errors and their count, its power, and its signal's.
struct PilotErrors {
  float sum = 0, count = 0, power = 0, signal = 0;
};

// The same from the known symbols alone. Most blocks have only one or two.
std::vector<float> noise_by_pilots(const std::vector<PilotErrors>& errors);

// Log likelihoods of a block, against its being noise of the same power.
struct Evidence {
  float in_place;  // it holds the frame's symbols
  float slipped;   // it holds some symbols, as after the loss of a whole number of them
};

// The chance that each block is not in place, by the forward-backward algorithm on a Markov chain
// of those three states.
std::vector<float> doubts(const std::vector<Evidence>& evidence, float snr);

}  // namespace jscd::modem
