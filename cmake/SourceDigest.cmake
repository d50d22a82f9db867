# A digest of the kernels' sources, by which a sweep's journal knows the code that made it.
file(GLOB_RECURSE digested CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/lib/*.cpp
     ${PROJECT_SOURCE_DIR}/lib/*.h)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${digested})
set(digest "")
foreach(source IN LISTS digested)
  file(SHA256 ${source} own)
  string(SHA256 digest "${digest}${own}")
endforeach()
set_source_files_properties(lib/bindings/module.cpp PROPERTIES COMPILE_DEFINITIONS
                            JSCD_SOURCE_DIGEST="${digest}")
