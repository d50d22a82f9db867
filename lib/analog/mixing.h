// Putting a picture's remainder in order, and evening out its peaks.
#pragma once

#include <cstddef>
#include <cstdint>

namespace jscd::analog {

// The places of the `count` highest classes: the highest first, and equal ones in order.
void rank(const uint8_t* classes, size_t size, size_t count, uint32_t* places);

// Random signs, then an orthonormal Hadamard transform of every 256 values. What is left at the
// end goes in blocks of falling powers of two.
void mix(float* values, size_t count, bool undo);

}  // namespace jscd::analog
