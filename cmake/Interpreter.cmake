# GNU Radio belongs to one interpreter, which need not be the first on PATH. grcc names it.
if(NOT Python_EXECUTABLE)
  find_program(GRCC grcc)
  if(GRCC AND NOT WIN32)
    file(STRINGS ${GRCC} first_line LIMIT_COUNT 1)
    string(REGEX REPLACE "^#! *(/usr/bin/env +)?([^ ]+).*" "\\2" interpreter "${first_line}")
    find_program(Python_EXECUTABLE ${interpreter})
  endif()
endif()
