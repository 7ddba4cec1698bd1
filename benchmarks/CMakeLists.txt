# <name>.cpp becomes the program benchmark_<name>. Those named mpi_* link the MPI library.
# Google Benchmark supplies main, unless the file has its own.

find_package(benchmark REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  set(variant sdhdg)
  set(mpi "")
  if(name MATCHES "^mpi_")
    set(variant sdhdg_mpi)
    set(mpi MPI::MPI_CXX)
  endif()
  if(variant IN_LIST sdhdg_variants)
    add_executable(benchmark_${name} ${source})
    target_link_libraries(benchmark_${name} PRIVATE
      benchmark::benchmark_main sdhdg_test_support ${variant} ${mpi})
  endif()
endforeach()
