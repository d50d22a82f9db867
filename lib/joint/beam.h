// A beam search over one packet, in which every path parses SPIHT and pays the model's price.
#pragma once

#include "fec/trellis.h"
#include "source/model.h"

namespace jscd {

// The likeliest packet with a good CRC, or nothing if it is not among the `trusted` likeliest of
// all packets. Each of those passes by chance once in 65536, which bounds the false accepts.
// `parser` stands at the packet's start and is left there.
rcpc::Found beam_search(const rcpc::Trellis& trellis, Parser& parser, const Model& model,
                        size_t width, size_t trusted);

}  // namespace jscd
