# The library inside the Python package, and tests that import the package from the checkout.

if(SKBUILD AND PROJECT_IS_TOP_LEVEL)
  # A wheel holds no symbolic links, so the library has one plain name, with MPI too.
  list(GET sdhdg_variants 0 packaged)
  set_property(TARGET ${packaged} PROPERTY VERSION)
  set_property(TARGET ${packaged} PROPERTY SOVERSION)
  set_property(TARGET ${packaged} PROPERTY OUTPUT_NAME sdhdg)
  add_custom_target(python_library DEPENDS ${packaged})
  install(TARGETS ${packaged} LIBRARY DESTINATION sdhdg COMPONENT python)
endif()

set(SDHDG_TEST_PYTHON ${PROJECT_SOURCE_DIR}/.venv/bin/python CACHE FILEPATH
  "A Python with the packages of scripts/requirements.txt")
mark_as_advanced(SDHDG_TEST_PYTHON)

# sdhdg_add_pytest(<name> <file or folder> [arguments of pytest...])
# CTest reports it as skipped if all of its tests were. Python cannot load a sanitized library.
function(sdhdg_add_pytest name tests)
  if(SDHDG_SANITIZE)
    return()
  endif()
  cmake_path(ABSOLUTE_PATH tests)
  add_test(NAME ${name} COMMAND ${SDHDG_TEST_PYTHON} -m pytest ${tests} ${ARGN})
  set(environment
    PYTHONPATH=${PROJECT_SOURCE_DIR}/bindings/python
    PYTHONDONTWRITEBYTECODE=
    PYTHONPYCACHEPREFIX=${PROJECT_BINARY_DIR}/pycache
    SDHDG_LIBRARY=$<TARGET_FILE:sdhdg>
    MPLBACKEND=agg
    OPENBLAS_NUM_THREADS=1)
  set_tests_properties(${name} PROPERTIES
    LABELS python
    ENVIRONMENT "${environment}"
    SKIP_REGULAR_EXPRESSION "= [0-9]+ skipped(, [0-9]+ (deselected|warnings?))* in ")
endfunction()
