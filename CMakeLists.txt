cmake_minimum_required(VERSION 3.18)
project(gr-jscd LANGUAGES CXX)

option(JSCD_IN_TREE "Put the extension module beside the Python sources, for development" OFF)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

include(cmake/Interpreter.cmake)
find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)
find_package(Threads REQUIRED)
include(cmake/Compiler.cmake)
include(cmake/Highway.cmake)

file(GLOB kernel_sources CONFIGURE_DEPENDS lib/*.cpp lib/fec/*.cpp lib/source/*.cpp
     lib/joint/*.cpp lib/recovery/*.cpp lib/modem/*.cpp lib/analog/*.cpp)
add_library(jscd_kernels STATIC ${kernel_sources})
target_include_directories(jscd_kernels PUBLIC lib)
target_link_libraries(jscd_kernels PUBLIC hwy::hwy Threads::Threads)

file(GLOB binding_sources CONFIGURE_DEPENDS lib/bindings/*.cpp)
pybind11_add_module(_core NO_EXTRAS ${binding_sources})
target_link_libraries(_core PRIVATE jscd_kernels)
target_compile_options(_core PRIVATE $<$<NOT:$<BOOL:${MSVC}>>:-O1>)  # it compiles far sooner
include(cmake/SourceDigest.cmake)
if(JSCD_IN_TREE)
  set_target_properties(_core PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_SOURCE_DIR}/python/jscd)
endif()

include(cmake/Install.cmake)
if(NOT SKBUILD)
  include(cmake/Tests.cmake)
endif()
