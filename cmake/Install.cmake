if(SKBUILD)
  set(JSCD_PYTHON_DIR .)
  set(data_dir ${SKBUILD_DATA_DIR}/share)
else()
  execute_process(
    COMMAND ${Python_EXECUTABLE} ${CMAKE_CURRENT_LIST_DIR}/site_dir.py ${CMAKE_INSTALL_PREFIX}
    OUTPUT_VARIABLE site_dir OUTPUT_STRIP_TRAILING_WHITESPACE)
  set(JSCD_PYTHON_DIR ${site_dir} CACHE STRING "Where the Python packages go, under the prefix")
  set(data_dir share)

  file(RELATIVE_PATH packages_from_bin /prefix/bin /prefix/${JSCD_PYTHON_DIR})
  if(JSCD_IN_TREE)
    set(packages_from_bin ${PROJECT_SOURCE_DIR}/python)
  endif()
  configure_file(${CMAKE_CURRENT_LIST_DIR}/jscd.in jscd @ONLY)
  install(PROGRAMS ${PROJECT_BINARY_DIR}/jscd DESTINATION bin)
  if(WIN32)
    file(WRITE ${PROJECT_BINARY_DIR}/jscd.bat "@\"${Python_EXECUTABLE}\" \"%~dp0jscd\" %*\n")
    install(PROGRAMS ${PROJECT_BINARY_DIR}/jscd.bat DESTINATION bin)
  endif()
  add_custom_target(uninstall COMMAND ${CMAKE_COMMAND} -P ${CMAKE_CURRENT_LIST_DIR}/Uninstall.cmake)
endif()

install(DIRECTORY python/jscd python/gnuradio DESTINATION ${JSCD_PYTHON_DIR}
        PATTERN __pycache__ EXCLUDE PATTERN *.so EXCLUDE PATTERN *.pyd EXCLUDE)
install(FILES python/jscd_command.py DESTINATION ${JSCD_PYTHON_DIR})
install(TARGETS _core DESTINATION ${JSCD_PYTHON_DIR}/jscd)
install(DIRECTORY grc/ DESTINATION ${data_dir}/gnuradio/grc/blocks)
install(DIRECTORY examples/ DESTINATION ${data_dir}/gnuradio/examples/jscd
        FILES_MATCHING PATTERN *.grc PATTERN *.ipynb)
