# Tests of the library's internal C++. They link its objects, since the library exports only C.

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(test_unit ${sources})
target_compile_options(test_unit PRIVATE ${test_optimization})
target_precompile_headers(test_unit PRIVATE ${sdhdg_standard_headers})
target_link_libraries(test_unit PRIVATE sdhdg_test_support sdhdg_internal)
sdhdg_add_doctest_tests(unit)
