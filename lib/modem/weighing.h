// From a burst's estimate to symbols whose weights allow for every doubt.
#pragma once

#include <vector>

#include "modem/burst.h"

namespace jscd::modem {

struct Weighed {
  std::vector<Complex> symbols;  // weighted, and less where they are in doubt
  std::vector<float> usable;     // the Es/N0 that each block's weights stand for
  std::vector<float> snrs;       // the same before any doubt, and 0 where it is not believed
  std::vector<float> doubts;     // the chance that each block is out of place
};

// The first `head` symbols hold a header. `least_doubts` is empty, or has one for each block.
Weighed weigh(const Burst& burst, Known known, Data data, size_t head,
              const std::vector<float>& least_doubts);

struct Echoes {
  std::vector<Complex> sums;  // of the symbols times the known ones, at each lag
  float noise = 0;            // the size that noise alone gives them
};

// At the lags from -reach to reach.
Echoes echoes(const Complex* weighted, Known known, size_t reach);

}  // namespace jscd::modem
