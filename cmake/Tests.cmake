# ctest installs into the build tree, and runs each folder of tests on that install.
enable_testing()
set(stage ${PROJECT_BINARY_DIR}/stage)
add_test(NAME stage COMMAND ${CMAKE_COMMAND} --install ${PROJECT_BINARY_DIR} --prefix ${stage})
set_tests_properties(stage PROPERTIES FIXTURES_SETUP staged)

add_test(NAME doctor COMMAND ${stage}/bin/jscd doctor)
set(folders blocks carriers cli experiments fec fuzz golden io link recovery released schemes source)
foreach(folder ${folders})
  add_test(NAME ${folder} COMMAND ${Python_EXECUTABLE} -m pytest -p no:cacheprovider tests/${folder}
           WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
endforeach()
set_tests_properties(doctor ${folders} PROPERTIES FIXTURES_REQUIRED staged ENVIRONMENT
                     "JSCD=${stage}/bin/jscd;PYTHONPATH=${stage}/${JSCD_PYTHON_DIR}:$ENV{PYTHONPATH}")
