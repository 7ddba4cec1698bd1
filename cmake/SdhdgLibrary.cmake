# libsdhdg and libsdhdg_mpi. They share all objects but the few that look at SDHDG_MPI.
# Sets sdhdg_variants to the names of the libraries in this build.

include(CheckFunctionExists)
include(CMakePushCheckState)

set(sdhdg_variants "")
set(mumps_components "")
if(SDHDG_SEQUENTIAL)
  list(APPEND sdhdg_variants sdhdg)
  list(APPEND mumps_components sequential)
endif()
if(SDHDG_MPI)
  list(APPEND sdhdg_variants sdhdg_mpi)
  list(APPEND mumps_components parallel)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI REQUIRED COMPONENTS CXX)
endif()

find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "sdhdg needs Eigen 3.4 or later, and found ${Eigen3_VERSION}")
endif()
find_package(Threads REQUIRED)
find_package(METIS REQUIRED)
find_package(MUMPS 5.5 REQUIRED COMPONENTS ${mumps_components})
set(blas_was_chosen "${BLA_VENDOR}$ENV{BLA_VENDOR}${BLAS_LIBRARIES}")
find_package(LAPACK REQUIRED)

cmake_push_check_state(RESET)
set(CMAKE_REQUIRED_LIBRARIES ${LAPACK_LIBRARIES})
check_function_exists(openblas_set_num_threads SDHDG_HAVE_OPENBLAS)
cmake_pop_check_state()
if(NOT SDHDG_HAVE_OPENBLAS AND NOT blas_was_chosen)
  message(WARNING "The BLAS is not OpenBLAS: ${BLAS_LIBRARIES}. On the reference BLAS, "
    "factorizations are many times slower. Install libopenblas-dev, or choose with BLA_VENDOR.")
endif()

add_library(sdhdg_settings INTERFACE)
target_include_directories(sdhdg_settings INTERFACE include src)
target_compile_definitions(sdhdg_settings INTERFACE EIGEN_MPL2_ONLY)
# No -march: the kernels choose their instruction set at run time, and pass wide vectors only
# between inlined functions.
target_compile_options(sdhdg_settings INTERFACE
  -ffp-contract=fast -Wno-psabi -fno-semantic-interposition -fvisibility-inlines-hidden)
target_link_libraries(sdhdg_settings INTERFACE
  Eigen3::Eigen METIS::METIS LAPACK::LAPACK Threads::Threads ${CMAKE_DL_LIBS})

file(GLOB_RECURSE common_sources CONFIGURE_DEPENDS src/*.cpp)
file(GLOB variant_sources CONFIGURE_DEPENDS src/core/communicator*.cpp src/linear/mumps*.cpp)
list(REMOVE_ITEM common_sources ${variant_sources} "")

add_library(sdhdg_objects OBJECT ${common_sources})
set_target_properties(sdhdg_objects PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_link_libraries(sdhdg_objects PRIVATE sdhdg_settings)
target_precompile_headers(sdhdg_objects PRIVATE ${sdhdg_standard_headers})

# The library <name>, and <name>_internal, through which a program links the same objects with
# none of their symbols hidden.
function(sdhdg_add_library name)
  add_library(${name}_variant OBJECT ${variant_sources})
  set_target_properties(${name}_variant PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_link_libraries(${name}_variant PRIVATE ${ARGN} sdhdg_settings)

  add_library(${name}_internal INTERFACE)
  target_sources(${name}_internal INTERFACE
    $<TARGET_OBJECTS:sdhdg_objects> $<TARGET_OBJECTS:${name}_variant>)
  target_link_libraries(${name}_internal INTERFACE ${ARGN} sdhdg_settings)

  set(exports ${PROJECT_SOURCE_DIR}/cmake/exports.map)
  add_library(${name} SHARED)
  add_library(${name}::sdhdg ALIAS ${name})
  set_target_properties(${name} PROPERTIES
    EXPORT_NAME sdhdg
    VERSION ${PROJECT_VERSION}
    SOVERSION ${PROJECT_VERSION_MAJOR}
    INSTALL_RPATH_USE_LINK_PATH ON
    LINKER_LANGUAGE CXX
    LINK_DEPENDS ${exports})
  target_include_directories(${name} PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_link_libraries(${name} PRIVATE $<BUILD_INTERFACE:${name}_internal>)
  # Only the C API is exported. Above all, sequential MUMPS's dummy MPI must not meet a host's MPI.
  target_link_options(${name} PRIVATE
    LINKER:--version-script=${exports} LINKER:--exclude-libs,ALL LINKER:--as-needed)
  if(NOT SDHDG_SANITIZE)
    target_link_options(${name} PRIVATE LINKER:--no-undefined)
  endif()
endfunction()

if(SDHDG_SEQUENTIAL)
  sdhdg_add_library(sdhdg MUMPS::sequential)
  # See src/linear/mumps_grouping.cpp and mumps_blas.cpp.
  target_link_options(sdhdg_internal INTERFACE
    LINKER:--wrap=dgemm_,--wrap=dtrsm_,--wrap=sgemm_,--wrap=strsm_
    LINKER:--wrap=scotchfgraphbuild_,--wrap=scotchfgraphpart_,--wrap=scotchfgraphexit_
    LINKER:--wrap=METIS_PartGraphKway)
  if(NOT MUMPS_sequential_mpiseq_LIBRARY MATCHES "\\.a$")
    message(WARNING "Sequential MUMPS was found only as shared libraries, whose dummy MPI cannot "
      "be hidden. Do not link this build into a program that uses MPI.")
  endif()
endif()
if(SDHDG_MPI)
  sdhdg_add_library(sdhdg_mpi MUMPS::parallel MPI::MPI_CXX)
  target_compile_definitions(sdhdg_mpi_variant PRIVATE SDHDG_MPI)
endif()
