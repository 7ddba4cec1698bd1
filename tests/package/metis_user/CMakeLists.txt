# Links a program against whatever FindMETIS finds.
cmake_minimum_required(VERSION 3.21...3.31)
project(metis_user LANGUAGES C)

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/../../../cmake)
find_package(METIS REQUIRED)
file(WRITE ${PROJECT_BINARY_DIR}/user.c
  "#include <metis.h>\nint main(void) { return METIS_NodeND(); }\n")
add_executable(user ${PROJECT_BINARY_DIR}/user.c)
target_link_libraries(user PRIVATE METIS::METIS)
