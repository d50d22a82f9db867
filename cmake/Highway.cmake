# The system's Highway, or else the few files of it that the kernels need, built in.
# -DFETCHCONTENT_SOURCE_DIR_HIGHWAY=FOLDER names a copy of its source, in place of the download.
if(NOT FETCHCONTENT_SOURCE_DIR_HIGHWAY)
  find_package(hwy CONFIG QUIET)
endif()
if(NOT hwy_FOUND)
  include(FetchContent)
  FetchContent_Declare(highway GIT_REPOSITORY https://github.com/google/highway.git GIT_TAG 1.2.0
                       GIT_SHALLOW ON SOURCE_SUBDIR not-its-own-build)
  FetchContent_MakeAvailable(highway)
  set(highway_sources abort.cc aligned_allocator.cc per_target.cc targets.cc)
  list(TRANSFORM highway_sources PREPEND ${highway_SOURCE_DIR}/hwy/)
  add_library(jscd_highway STATIC ${highway_sources})
  target_include_directories(jscd_highway SYSTEM PUBLIC ${highway_SOURCE_DIR})
  add_library(hwy::hwy ALIAS jscd_highway)
  if(SKBUILD)
    install(FILES ${highway_SOURCE_DIR}/LICENSE-BSD3 DESTINATION jscd/data RENAME highway.license)
  endif()
endif()
