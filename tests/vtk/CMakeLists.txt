# VTK's own reader and meshio read the library's files. Python loads the library with ctypes, which
# a sanitized one does not allow; tests/results covers the writers there.
if(SDHDG_SANITIZE)
  return()
endif()

# Debian's python3-vtk9 and python3-meshio serve the system's Python alone.
find_program(SDHDG_VTK_PYTHON python3 HINTS /usr/bin DOC "A Python with the modules vtk and meshio")
if(SDHDG_VTK_PYTHON)
  add_test(NAME vtk COMMAND ${SDHDG_VTK_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/test_readers.py)
  set_tests_properties(vtk PROPERTIES
    ENVIRONMENT SDHDG_LIBRARY=$<TARGET_FILE:sdhdg> SKIP_RETURN_CODE 77)
endif()
