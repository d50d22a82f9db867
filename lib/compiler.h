// All that depends on the compiler.
#pragma once

#include <cstdint>

// On a function of plain loops: the loader picks a copy for AVX2 where there is one. That fuses no
// products, so the results are the same. It must not throw, since GCC 12 would end the program.
#if defined(__GNUC__) && !defined(__clang__) && defined(__x86_64__) && defined(__GLIBC__)
#define JSCD_WIDE __attribute__((target_clones("avx2", "default")))
#else
#define JSCD_WIDE
#endif
