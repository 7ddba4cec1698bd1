# Language standards, warnings and sanitizers for this directory and those below it.

set(CMAKE_C_STANDARD 99)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)

# Precompiling these saves about a third of a clean build. It defeats clang-tidy, and ccache too
# unless that is set up as in scripts/common.sh.
set(sdhdg_standard_headers
  <algorithm> <array> <chrono> <cmath> <condition_variable> <functional> <map> <memory> <mutex>
  <numeric> <optional> <random> <span> <sstream> <string> <thread> <vector>)
if(CMAKE_EXPORT_COMPILE_COMMANDS OR
   (CMAKE_CXX_COMPILER_LAUNCHER AND NOT CMAKE_CXX_COMPILER_LAUNCHER MATCHES "pch_defines"))
  set(CMAKE_DISABLE_PRECOMPILE_HEADERS ON)
endif()

set(gfortran "$<COMPILE_LANG_AND_ID:Fortran,GNU>")
add_compile_options(
  "$<$<COMPILE_LANGUAGE:C,CXX>:-Wall;-Wextra;-Wshadow>"
  "$<$<COMPILE_LANGUAGE:C>:-Wpedantic>"
  # A callback need not use all its arguments, and Fortran has no way to say so.
  "$<${gfortran}:-std=f2008;-Wall;-Wextra;-Wno-unused-dummy-argument;-Wno-compare-reals>")
if(SDHDG_WERROR)
  add_compile_options("$<$<OR:$<COMPILE_LANGUAGE:C,CXX>,${gfortran}>:-Werror>")
endif()

if(SDHDG_SANITIZE)
  # -O1 and line tables alone keep both the build and the tests quick.
  add_compile_options(
    -fsanitize=${SDHDG_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer -O1 -g1)
  # To pass on an absent optional array, gfortran takes the address of its first element. Nothing
  # is read, but the null check counts it as a load.
  add_compile_options("$<${gfortran}:-fno-sanitize=null>")
  add_link_options(-fsanitize=${SDHDG_SANITIZE})
endif()
