// The Viterbi search of APRI-SOVA, in which every survivor takes its priors from its own parse
// (Zhang and Wang, 2010). python/jscd/reference/apri_sova.py is the same in plain Python.
#pragma once

#include "fec/trellis.h"
#include "source/tables.h"

namespace jscd {

// The winning packet if it passes its CRC, or nothing. `parser` stands at the packet's start and
// is left there. `probabilities` are the tables' kTableEntries chances of a 1.
rcpc::Bits apri_search(const rcpc::Trellis& trellis, Parser& parser, const float* probabilities);

}  // namespace jscd
