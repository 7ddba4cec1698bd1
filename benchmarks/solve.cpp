// Whole jobs through the C API, with the time of each stage and the peak memory as counters.
//
//   benchmark_solve                                     a suite by dimension, order and size
//   benchmark_solve mesh=cube:12 case=site order=2 ...  one problem, with any options
#include <cmath>
#include <memory>

#include "measure.hpp"

using namespace support;
using namespace measure;

namespace {

/// The jobs of one subject run in turn on one solver, as a host's would.
class Session {
 public:
  explicit Session(const Subject &subject)
      : subject_(subject), mesh_(subject.load()), exact_(manufactured(mesh_.dim)) {}

  /// Each job returns the seconds that it took.
  double first_solve() {
    handle_.reset();
    reset_peak_memory();
    return seconds_of([&] {
      handle_ = std::make_unique<Handle>();
      subject_.set_on(*handle_, mesh_);
      handle_->solve();
    });
  }
  double new_coefficients() { return solve_changed(true); }
  double new_mobility() { return solve_changed(false); }
  /// Every solve reads the loads and boundary values again. The solve that leaves the iterative
  /// solver for the direct one is not timed.
  double new_data() {
    Handle &solver = handle();
    const double factorizations = solver.statistic("factorizations");
    const double seconds = seconds_of([&] { solver.solve(); });
    if (solver.statistic("factorizations") == factorizations) return seconds;
    return seconds_of([&] { solver.solve(); });
  }

  /// From the mesh to the end of a coupling loop on one matrix.
  double loop_of_30() {
    const double first = first_solve();
    return first + seconds_of([&] {
             for (int solve = 1; solve < 30; ++solve) handle_->solve();
           });
  }

  double exchange() {
    const sdhdg_index count = handle().facet_count(tag::interface);
    handle_->ok(sdhdg_get_response(*handle_, tag::interface, count, nullptr));
    std::vector<double> pressure(count), flux(count);
    constexpr int rounds = 20;
    const auto run = [&] {
      for (int round = 0; round < rounds; ++round) {
        for (sdhdg_index i = 0; i < count; ++i) pressure[i] = round + static_cast<double>(i % 7);
        handle_->ok(sdhdg_exchange(*handle_, tag::interface, count, pressure.data(), flux.data()));
      }
    };
    return seconds_of(run) / rounds;
  }

  Handle &handle() {
    if (!handle_) first_solve();
    return *handle_;
  }
  [[nodiscard]] std::array<double, 4> errors() { return exact_.errors(handle()); }

 private:
  double solve_changed(bool viscosity) {
    Handle &solver = handle();
    const double value = 1 + 0.01 * ++changes_;
    return seconds_of([&] {
      subject_.change(solver, viscosity, value);
      solver.solve();
    });
  }

  Subject subject_;
  TestMesh mesh_;
  Exact exact_;
  std::unique_ptr<Handle> handle_;
  int changes_ = 0;
};

/// Only one session is alive at a time, so that the peak memory is its own.
Session &session_of(const Subject &subject) {
  static std::unique_ptr<Session> session;
  static std::string name;
  if (name != subject.name()) {
    session.reset();
    session = std::make_unique<Session>(subject);
    name = subject.name();
  }
  return *session;
}

void register_jobs(const Subject &subject, bool with_loop = false) {
  using Job = double (Session::*)();
  std::vector<std::pair<const char *, Job>> jobs = {
      {"first_solve", &Session::first_solve},
      {"new_coefficients", &Session::new_coefficients},
      {"new_mobility", &Session::new_mobility},
      {"new_data", &Session::new_data},
      {"exchange", &Session::exchange}};
  if (with_loop) jobs.emplace_back("loop_of_30", &Session::loop_of_30);
  for (const auto &[name, job] : jobs) {
    const auto run = [subject, job = job](benchmark::State &state) {
      Session &session = session_of(subject);
      for ([[maybe_unused]] const auto iteration : state) state.SetIterationTime((session.*job)());
      state.counters["peak_mib"] = peak_mib();
      if (job != &Session::exchange) add_counters(session.handle(), state);
      if (job != &Session::first_solve || subject.problem != "manufactured") return;
      const auto errors = session.errors();
      state.counters["error_u"] = std::hypot(errors[0], errors[2]);
      state.counters["error_p"] = std::hypot(errors[1], errors[3]);
    };
    benchmark::RegisterBenchmark(std::string(name).append("/").append(subject.name()).c_str(), run)
        ->UseManualTime()
        ->Iterations(1)
        ->Unit(benchmark::kMillisecond);
  }
}

void register_suite() {
  const auto add = [](const std::string &mesh, int order, int threads) {
    register_jobs({mesh, {{"order", std::to_string(order)}, {"threads", std::to_string(threads)}}});
  };
  for (int order = 1; order <= 6; ++order) {
    for (const char *name :
         {"square_170.msh", "square_624.msh", "square_2430.msh", "square_9550.msh"})
      add(data_path(name), order, 1);
  }
  for (int order = 1; order <= 4; ++order) {
    for (const char *name : {"cube_468.msh", "cube_2741.msh"}) add(data_path(name), order, 1);
  }
  add(data_path("square_9550.msh"), 3, 2);
  add(data_path("cube_2741.msh"), 2, 2);
  register_jobs({data_path("square_9550.msh"), {{"order", "3"}, {"scheme", "robust"}}});
  register_jobs({data_path("cube_2741.msh"), {{"order", "2"}, {"scheme", "robust"}}});
}

}  // namespace

int main(int argc, char **argv) {
  benchmark::Initialize(&argc, argv);
  const Subject subject = Subject::from_arguments(argc, argv);
  subject.mesh.empty() ? register_suite() : register_jobs(subject, true);
  benchmark::RunSpecifiedBenchmarks();
}
