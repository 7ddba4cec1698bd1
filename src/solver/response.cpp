// The solver's calls for the interface response.
#include "solver/response.hpp"

#include <numeric>
#include <utility>

#include "solver/solver.hpp"

namespace sdhdg {
namespace {

bool has_host_pressure(int quantity) {
  return quantity == SDHDG_BC_POROUS || quantity == SDHDG_BC_LEAKY ||
         quantity == SDHDG_BC_PRESSURE || quantity == SDHDG_BC_OUTLET_PRESSURE ||
         quantity == SDHDG_NORMAL_STRESS_JUMP;
}

double largest_of(std::span<const double> values) {
  double largest = 0;
  for (const double value : values) largest = std::max(largest, std::abs(value));
  return largest;
}

void check_count(const CoupledFaces &faces, Index count) {
  if (count == faces.rims.size()) return;
  fail(SDHDG_ERROR_ARGUMENT, "count is ", count, ", but there are ", faces.rims.size(),
       " facets with tag ", faces.tag);
}

}  // namespace

CoupledFaces::CoupledFaces(const Problem &problem, int facet_tag, const Reporter &reporter)
    : tag(facet_tag) {
  problem.check_facet_tag(tag);
  const Domain &domain = *problem.domain();
  domain.communicator.require_same(tag, "facet_tag");
  Cover boundary;
  Cover jump;
  boundary.update(problem, Slot::boundary, reporter);
  jump.update(problem, Slot::normal_stress_jump, reporter);
  int id = 0;
  for (const Id position : problem.facet_tags().with_tag(tag)) {
    const TaggedFace &tagged = problem.facet_tags().all()[position];
    const auto facets = domain.mesh.face_facets[tagged.face];
    const Id first = facets[0];
    const Id rim = domain.rim_index[first];
    const bool is_interface = domain.facet_place[first] == FacetPlace::interface;
    const Source source = rim == none ? Source{} : (is_interface ? jump : boundary)[rim];
    const int own = is_interface ? SDHDG_NORMAL_STRESS_JUMP
                                 : (source.setting != nullptr ? source.setting->quantity->id : 0);
    if (!has_host_pressure(own) || (id != 0 && own != id)) {
      fail(SDHDG_ERROR_ARGUMENT, "tagged facet ", tagged.number + problem.options().index_base,
           " of tag ", tag,
           " has no host pressure, or another kind than the rest; the tag must be all interface, "
           "or all one of "
           "SDHDG_BC_POROUS, SDHDG_BC_LEAKY, SDHDG_BC_PRESSURE and SDHDG_BC_OUTLET_PRESSURE");
    }
    id = own;
    rims.add();
    for (const Id facet : facets) rims.extend(domain.rim_index[facet]);
    const bool has_values =
        source.setting != nullptr && source.setting->form != Setting::Form::callback;
    has_callback = has_callback || (source.setting != nullptr && !has_values);
    const int width = find_quantity(id).component_count(domain.mesh.dim);
    for (int i = 0; i < width; ++i)
      values.push_back(has_values ? row(source.setting->values, source.entry, width)[i] : 0);
  }
  const int agreed = static_cast<int>(domain.communicator.reduce(id, Reduction::max));
  if (agreed == 0 || (id != 0 && id != agreed))
    fail(SDHDG_ERROR_ARGUMENT, "the facets with tag ", tag,
         " do not have one kind of host pressure");
  quantity = &find_quantity(agreed);
  components = quantity->component_count(domain.mesh.dim);
}

std::vector<RimPressure> CoupledFaces::on_rim(std::span<const double> pressures) const {
  std::vector<RimPressure> spread;
  for (Id face = 0; face < rims.size(); ++face) {
    for (const Id rim : rims[face]) spread.push_back({rim, pressures[face]});
  }
  return spread;
}

void CoupledFaces::read_flux(const Solution &solution, std::span<double> flux) const {
  for (Id face = 0; face < rims.size(); ++face) {
    flux[face] = 0;
    for (const Id rim : rims[face]) {
      const Id facet = solution.domain->rim_facets[rim];
      flux[face] += solution.domain->rim_sign(facet) * solution.facet_flux[facet];
    }
  }
}

void KeptResponse::add_product(std::span<const double> x, std::span<double> y) const {
  for (Index i = 0; i < matrix.rows(); ++i)
    y[i] += std::transform_reduce(x.begin(), x.end(), matrix[i], 0.0);
}

const KeptResponse *Solver::kept_response(int tag) const {
  const auto found = responses_.find(tag);
  const bool is_current =
      found != responses_.end() && engine_is_solved_ && responses_key_ == response_key();
  return is_current ? &found->second : nullptr;
}

std::array<Index, 3> Solver::response_key() const {
  const auto [system, matrix] = engine_->matrix_revision();
  return {system, matrix, problem_.layout_revision()};
}

CoupledFaces Solver::coupled_faces(int tag, Index count) {
  CoupledFaces faces(problem_, tag, reporter_);
  check_count(faces, count);
  const auto has_its_kind = [&](Id rim) {
    const RimKind *kind = engine_->system().spaces().rim[rim].kind;
    return kind == kind_of(faces.quantity->id) || kind->is_sealed();
  };
  const bool has_factors = engine_is_solved_ && solved_layout_ == problem_.layout_revision();
  if (!has_factors || !std::ranges::all_of(faces.rims.flat(), has_its_kind)) {
    fail(SDHDG_ERROR_STATE,
         "the response is that of the last solve, which failed or was not for the present mesh, "
         "regions, tags and kinds of boundary; call sdhdg_solve first");
  }
  return faces;
}

const Table<double> &Solver::response(int tag, Index count) {
  if (communicator_.size() > 1) {
    fail(SDHDG_ERROR_UNSUPPORTED,
         "the response matrix is not formed on several ranks; use sdhdg_apply_response");
  }
  if (count > max_response_size) {
    fail(SDHDG_ERROR_LIMIT, "a response matrix for ", count, " facets is past the limit of ",
         max_response_size, "; use sdhdg_apply_response");
  }
  const CoupledFaces faces = coupled_faces(tag, count);
  if (const KeptResponse *kept = kept_response(tag)) return kept->matrix;
  KeptResponse found;
  engine_->system().find_response(faces.rims, found.matrix);
  found.largest = largest_of(found.matrix.flat());
  if (responses_key_ != response_key()) responses_.clear();
  responses_key_ = response_key();
  return (responses_[tag] = std::move(found)).matrix;
}

void Solver::apply_response(int tag, std::span<const double> pressure_change,
                            std::span<double> flux_change) {
  const CoupledFaces faces = coupled_faces(tag, std::ssize(pressure_change));
  if (const KeptResponse *kept = kept_response(tag)) {
    std::vector<double> product(flux_change.size());
    kept->add_product(pressure_change, product);
    std::ranges::copy(product, flux_change.begin());
    return;
  }
  const std::shared_ptr<Solution> effect = spare_solution();
  engine_->system().respond(faces.on_rim(pressure_change), *effect);
  communicator_.agree();
  faces.read_flux(*effect, flux_change);
}

void Solver::exchange(int tag, std::span<const double> pressure, std::span<double> flux) {
  const bool is_linear =
      is_up_to_date() && !engine_->system().spaces().conditions.physics.is_nonlinear();
  const KeptResponse *kept = is_linear ? kept_response(tag) : nullptr;
  if (kept == nullptr || !pending_ || pending_->faces.tag != tag) {
    finish_exchange();
    const CoupledFaces faces(problem_, tag, reporter_);
    check_count(faces, std::ssize(pressure));
    if (faces.has_callback) {
      fail(SDHDG_ERROR_ARGUMENT, faces.quantity->name, " on tag ", tag,
           " is a callback; an exchange needs a constant or an array");
    }
    if (kept == nullptr) return exchange_by_solve(faces, pressure, flux);
    const std::vector<double> zeros(flux.size());
    pending_ = PendingExchange{faces, zeros, zeros, faces.values, zeros, zeros};
    faces.read_flux(*solution_, pending_->flux);
  }
  PendingExchange &pending = *pending_;
  check_count(pending.faces, std::ssize(pressure));
  for (std::size_t i = 0; i < flux.size(); ++i) {
    pending.next_change[i] = pressure[i] - pending.faces.values[i * pending.faces.components];
  }
  pending.next_flux = pending.flux;
  kept->add_product(pending.next_change, pending.next_flux);
  // Far from the solution that it starts from, the sum would cancel to a few digits.
  if (largest_of(pending.flux) + kept->largest * largest_of(pending.next_change) >
      1e4 * largest_of(pending.next_flux)) {
    return exchange_by_solve(CoupledFaces(pending.faces), pressure, flux);
  }
  set_pressures(pending.faces, pressure, pending.values);
  solved_revision_ = revision();
  std::swap(pending.change, pending.next_change);
  std::ranges::copy(pending.next_flux, flux.begin());
}

void Solver::set_pressures(const CoupledFaces &faces, std::span<const double> pressure,
                           std::vector<double> &values) {
  for (std::size_t i = 0; i < pressure.size(); ++i) values[i * faces.components] = pressure[i];
  problem_.set({faces.quantity, faces.tag, faces.components, Setting::Form::array, {}}, values);
}

void Solver::exchange_by_solve(const CoupledFaces &faces, std::span<const double> pressure,
                               std::span<double> flux) {
  std::vector<double> values = faces.values;
  std::vector<Setting> before = problem_.settings(faces.quantity->slot);
  set_pressures(faces, pressure, values);
  try {
    solve();
  } catch (...) {
    problem_.restore(faces.quantity->slot, std::move(before));
    throw;
  }
  faces.read_flux(*solution_, flux);
}

/// A solve needs the fields of an exchange only to keep them if it fails.
void Solver::finish_or_drop_exchange() {
  try {
    finish_exchange();
  } catch (const std::exception &) {
    pending_.reset();
    engine_is_solved_ = false;
  }
}

void Solver::finish_exchange() const {
  if (!pending_) return;
  // Accessors run no callbacks.
  const Reporter host = std::exchange(reporter_, {});
  std::shared_ptr<Solution> sum;
  try {
    sum = spare_solution();
    engine_->system().respond(pending_->faces.on_rim(pending_->change), *sum);
  } catch (...) {
    reporter_ = host;
    throw;
  }
  reporter_ = host;
  const auto base = Solution::linear_arrays(*solution_);
  const auto changes = Solution::linear_arrays(*sum);
  for (std::size_t a = 0; a < base.size(); ++a) {
    for (std::size_t i = 0; i < base[a]->size(); ++i) (*changes[a])[i] += (*base[a])[i];
  }
  for (std::size_t i = 0; i < solution_->pressure_detail.size(); ++i)
    sum->pressure_detail[i] += solution_->pressure_detail[i];
  sum->time = solution_->time;
  sum->permeability = solution_->permeability;
  sum->wells = solution_->wells;
  sum->add_levels_of(*solution_);
  solution_ = sum;
  pending_.reset();
}

}  // namespace sdhdg
