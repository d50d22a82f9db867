# The options under which every compiler and processor gives the same results.
if(MSVC)
  add_compile_options(/fp:precise /permissive- /utf-8 /bigobj)
  if(CMAKE_CXX_COMPILER_ID STREQUAL MSVC)
    add_compile_options(/Zc:lambda /constexpr:steps10000000)
  else()
    add_compile_options(/clang:-ffp-contract=off)
  endif()
else()
  add_compile_options(-Wall -Wextra -ffp-contract=off -fno-math-errno -fno-trapping-math)
endif()

set(processor "${CMAKE_SYSTEM_PROCESSOR}")
if(CMAKE_OSX_ARCHITECTURES)
  set(processor "${CMAKE_OSX_ARCHITECTURES}")
endif()
if(processor MATCHES "^(aarch|arm|ARM)")
  # The kernels keep vectors in arrays, which SVE does not allow. A 32-bit Pi may have no NEON.
  add_compile_definitions(HWY_COMPILE_ONLY_STATIC)
  add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-psabi>)
elseif(processor MATCHES "86|AMD64" AND CMAKE_SIZEOF_VOID_P EQUAL 4 AND NOT MSVC)
  # The x87 would keep more digits than a float has.
  add_compile_options(-msse2 -mfpmath=sse)
endif()

if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # It would gather a context's bytes into vectors through the stack, which stalls their loads.
  set_source_files_properties(lib/source/context.cpp PROPERTIES COMPILE_OPTIONS
                              -fno-tree-slp-vectorize)
endif()
