find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter)

list(TRANSFORM sdhdg_variants REPLACE ".+" "$<TARGET_FILE:\\0>" OUTPUT_VARIABLE libraries)
list(JOIN libraries ":" libraries)
add_test(NAME abi COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/test_contract.py)
set_tests_properties(abi PROPERTIES
  ENVIRONMENT "PYTHONPATH=${PROJECT_SOURCE_DIR}/scripts/api;SDHDG_LIBRARIES=${libraries}")
