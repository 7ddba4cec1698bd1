// The facet system's answer to changes of the host's pressures alone.
#include "scheme/forms/boundary_terms.hpp"
#include "solver/facet_system.hpp"

namespace sdhdg {

/// An earlier response may have been stopped while it fell back to safer factors.
void FacetSystem::restore_factors(Job job) {
  choose_solver(job);
  solver_chooser_.keep_record();
  if (newton_) linearize_at_solution();
  if (!stale_[stokes] && !stale_[darcy]) return;
  require_room();
  factor_matrix(true);
}

void FacetSystem::load_pressures(std::span<const RimPressure> change) {
  loads_.clear(spaces_);
  for (const auto [rim, pressure] : change) {
    const RimFacet &facet = spaces_.rim[rim];
    if (facet.kind->gives_darcy_pressure()) loads_.rim_pressure[rim][0] = pressure;
    if (facet.simplex[stokes] == none || facet.kind->is_sealed()) continue;
    for (int q = 0; q < spaces_.element.facet_rule.size(); ++q)
      add_traction(spaces_, rim, q, pressure, {}, loads_.node_force);
  }
}

void FacetSystem::respond(std::span<const RimPressure> change, Solution &effect) {
  restore_factors(Job::response);
  load_pressures(change);
  require_accurate(refinement_.solve(*matrix_, loads_, state_));
  recover(effect);
}

void FacetSystem::find_response(const Lists<Id> &faces, Table<double> &matrix) {
  restore_factors(Job::response_matrix);
  // The factors are read once for this many right-hand sides.
  constexpr Id together = 16;
  const Id count = faces.size();
  const Id size = spaces_.layout.size();
  std::vector<RimPressure> unit;
  const auto load = [&](Id face) {
    unit.clear();
    for (const Id rim : faces[face]) unit.push_back({rim, 1});
    load_pressures(unit);
  };
  std::vector<double> columns;
  matrix.assign(count, count);
  for (Id first = 0; first < count; first += together) {
    context_.reporter.progress("response", static_cast<double>(first) / count);
    const Id end = std::min(count, first + together);
    columns.clear();
    for (Id face = first; face < end; ++face) {
      load(face);
      refinement_.start(loads_, state_);
      columns.insert(columns.end(), state_.residual.begin(), state_.residual.end());
    }
    refinement_.precondition(*matrix_, columns, end - first);
    for (Id face = first; face < end; ++face) {
      load(face);
      std::ranges::copy(row(columns, face - first, size), state_.x.begin());
      require_accurate(refinement_.refine(*matrix_, loads_, state_));
      for (Id i = 0; i < count; ++i) {
        for (const Id rim : faces[i]) matrix[i][face] += recovery_.rim_flux(rim, loads_, state_);
      }
    }
  }
}

}  // namespace sdhdg
