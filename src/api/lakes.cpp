// The C call for a lake's stage.
#include "api/arguments.hpp"
#include "api/call.hpp"

using namespace sdhdg;
using namespace sdhdg::api;

int sdhdg_get_lake_stage(const sdhdg_solver *solver, int facet_tag, double *stage) {
  return local_call(solver, "sdhdg_get_lake_stage", [&] {
    double &result = required(stage, "stage");
    const Solution &solution = solver->model.solution();
    const bool is_only = facet_tag == SDHDG_ALL && solution.lakes.size() == 1;
    if (const LakeState *lake = is_only ? solution.lakes.data() : solution.find_lake(facet_tag)) {
      result = lake->stage;
      return;
    }
    std::string tags;
    for (const LakeState &lake : solution.lakes) tags += text(tags.empty() ? "" : ", ", lake.tag);
    fail(
        SDHDG_ERROR_ARGUMENT, "the solution has no lake with tag ", facet_tag, "; ",
        tags.empty() ? "set SDHDG_BC_FREE_SURFACE, then solve" : "its lakes have the tags " + tags);
  });
}
