# The docs' links, and the tutorial. The sanitized build has nothing to add to them.
if(SDHDG_SANITIZE)
  return()
endif()

# Debian's python3-matplotlib and python3-meshio serve the system's Python alone.
find_program(SDHDG_VTK_PYTHON python3 HINTS /usr/bin DOC "A Python with the modules vtk and meshio")
if(SDHDG_VTK_PYTHON)
  foreach(case Links Tutorial Picture)
    string(TOLOWER docs.${case} name)
    add_test(NAME ${name}
      COMMAND ${SDHDG_VTK_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/test_docs.py ${case})
    set_tests_properties(${name} PROPERTIES
      ENVIRONMENT SDHDG_TUTORIAL=$<TARGET_FILE:tutorial> SKIP_REGULAR_EXPRESSION "OK \\(skipped")
  endforeach()
endif()
