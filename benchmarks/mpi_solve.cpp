// The first solve of the manufactured case on the ranks of mpiexec, partitioned by the library.
//
//   mpiexec -n 2 benchmark_mpi_solve mesh=benchmarks/meshes/cube_20172.msh order=2
#include <mpi.h>

#include "measure.hpp"

using namespace support;
using namespace measure;

namespace {

class SilentReporter : public benchmark::BenchmarkReporter {
  bool ReportContext(const Context & /*context*/) override { return true; }
  void ReportRuns(const std::vector<Run> & /*runs*/) override {}
};

double most_of_ranks(double value) {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
  return value;
}

void first_solve(benchmark::State &state, const Subject &subject, bool is_root) {
  const TestMesh mesh = is_root ? subject.load() : TestMesh{};
  for ([[maybe_unused]] const auto iteration : state) {
    Handle handle;
    reset_peak_memory();
    MPI_Barrier(MPI_COMM_WORLD);
    state.SetIterationTime(most_of_ranks(seconds_of([&] {
      handle.ok(sdhdg_set_communicator(handle, MPI_Comm_c2f(MPI_COMM_WORLD)));
      subject.set_on(handle, mesh);
      handle.solve();
    })));
    state.counters["peak_mib"] = most_of_ranks(peak_mib());
    add_counters(handle, state);
  }
}

}  // namespace

int main(int argc, char **argv) {
  MPI_Init(&argc, &argv);
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  benchmark::Initialize(&argc, argv);
  Subject subject = Subject::from_arguments(argc, argv);
  if (subject.mesh.empty()) subject.mesh = "cube:8";
  benchmark::RegisterBenchmark(("first_solve/" + subject.name()).c_str(), first_solve, subject,
                               rank == 0)
      ->UseManualTime()
      ->Iterations(1)
      ->Unit(benchmark::kMillisecond);
  SilentReporter silent;
  benchmark::RunSpecifiedBenchmarks(rank == 0 ? nullptr : &silent);
  MPI_Finalize();
}
