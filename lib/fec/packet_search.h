// Finding packets among junk, in a time that no choice of junk can stretch.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace jscd {

// The start and the end of each packet whose CRC-32 holds, and that lies inside no earlier one.
std::vector<std::pair<size_t, size_t>> find_packets(const uint8_t* bytes, size_t count);

}  // namespace jscd
