// All that depends on the compiler. Highway's headers add HWY_INLINE, HWY_UNROLL and bit counts.
#pragma once

#include <hwy/base.h>

// On a function of plain loops: the loader picks a copy for AVX2 where there is one. That fuses no
// products, so the results are the same. It must not throw, since GCC 12 would end the program.
#if HWY_COMPILER_GCC_ACTUAL && defined(__x86_64__) && defined(__GLIBC__)
#define JSCD_WIDE __attribute__((target_clones("avx2", "default")))
#else
#define JSCD_WIDE
#endif

#if defined(__GNUC__)
#define JSCD_PREFETCH(address) __builtin_prefetch(address)
#else
#include <hwy/cache_control.h>
#define JSCD_PREFETCH(address) hwy::Prefetch(address)
#endif
