# What tests and benchmarks share. It links neither library, so that it serves both.

find_package(doctest REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(sdhdg_test_support STATIC ${sources})
target_include_directories(sdhdg_test_support PUBLIC
  ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/tests)
target_compile_definitions(sdhdg_test_support PUBLIC
  SDHDG_TEST_DATA="${PROJECT_SOURCE_DIR}/tests/data"
  DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
target_compile_options(sdhdg_test_support PRIVATE -O1)
target_precompile_headers(sdhdg_test_support PRIVATE ${sdhdg_standard_headers})
target_link_libraries(sdhdg_test_support PUBLIC doctest::doctest Threads::Threads)
