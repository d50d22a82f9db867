// A constant-composition distribution matcher (Schulte and Böcherer, 2016), in integers.
// It is an arithmetic decoder that draws levels from an urn, with the bytes as its code.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace jscd::matcher {

// How often each level occurs.
using Composition = std::vector<uint32_t>;

// The most bytes that the order of those levels can stand for.
size_t capacity(const Composition& counts);

// The levels for at most capacity() bytes.
std::vector<uint8_t> match(Composition counts, const uint8_t* bytes, size_t size);

// Undoes match(). It is empty if the levels do not have that composition.
std::vector<uint8_t> unmatch(Composition counts, const uint8_t* levels, size_t length, size_t size);

}  // namespace jscd::matcher
