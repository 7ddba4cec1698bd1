#include "solver/solver_choice.hpp"

#include <unistd.h>

#include <bit>
#include <thread>

#include "solver/direct_estimate.hpp"

namespace sdhdg {
namespace {

/// Below this the direct solver takes a second or two, and is the safer.
constexpr Index least_unknowns = 60'000;

/// The iterative solver must promise at most this share of the direct one's time, which is what
/// a host loses if it turns out to loop.
constexpr double most_cost = 0.2;

/// Where more solves of one matrix are likely, they are iterated only until they have cost this
/// share of the direct solver's first.
constexpr double patience = 0.15;

/// Of the solve that the costs are for. Those of a slow solve each cost about twice as much.
constexpr double usual_iterations = 22;

/// Of the machine's memory, what the library takes for its own if there is no memory_limit.
constexpr double share_of_memory = 0.75;

bool has_factor_options(const Options &options) {
  return options.single_precision || options.low_rank_tolerance > 0 ||
         !options.out_of_core_directory.empty() || options.keep_stokes_factors != Choice::automatic;
}

}  // namespace

/// The costs count operations of MUMPS's factorization that take as long.
std::array<double, 2> SolverChooser::relative_costs() {
  const Cells &cells = spaces_.cells;
  std::array counts = {static_cast<double>(cells.count(stokes)),
                       static_cast<double>(cells.count(darcy)), 0.0};
  if (!direct_) {
    for (Id simplex = 0; simplex < cells.mesh.simplex_count(); ++simplex)
      counts[2] += cells.flatness(simplex);
  }
  cells.communicator.reduce(counts, Reduction::sum);
  if (!direct_) {
    flatness_ = counts[2] / (counts[0] + counts[1]);
    direct_ = estimate_direct_cost(spaces_);
  }
  const ReferenceElement &e = spaces_.element;
  // The entries of the cells' matrices, and as much again as each cell costs whatever its order.
  const double work = counts[stokes] * (std::pow(e.trace_size() + e.flux_size(), 2) + 400) +
                      counts[darcy] * (std::pow(e.flux_size(), 2) + 400);
  const double direct = direct_->flops + 1600 * work;
  // Flat cells and high orders fill the incomplete factors in.
  const double fill = std::clamp(std::sqrt(std::max(flatness_ / 8, e.order / 2.0)), 1.0, 3.0);
  double first = 1400 * work * fill;
  const double further = 0.55 * first;
  // With constant fluxes the coarse problem has all of the ground's unknowns.
  if (cells.options.constant_face_flux)
    first += direct_->flops * std::pow(counts[darcy] / (counts[darcy] + 10 * counts[stokes]), 2);
  return {first / direct, further / direct};
}

double SolverChooser::room() const {
  const double limit = spaces_.cells.options.memory_limit;
  return limit > 0 ? limit : share_of_memory * machine_bytes();
}

double SolverChooser::machine_bytes() const {
  const Communicator &communicator = spaces_.cells.communicator;
  const double machine =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  const int neighbours = std::clamp<int>(static_cast<int>(std::thread::hardware_concurrency()), 1,
                                         communicator.size());
  return communicator.reduce(machine > 0 ? machine / neighbours : HUGE_VAL, Reduction::min);
}

/// A change that it misses only makes the direct solver come sooner.
std::uint64_t SolverChooser::hash_coefficients() const {
  std::uint64_t hash = spaces_.unknown_count();
  for (const Samples *samples : {&data_.viscosity, &data_.conductivity}) {
    for (Id simplex = 0; simplex < spaces_.cells.mesh.simplex_count(); ++simplex) {
      const Sample sample = (*samples)[simplex];
      for (int c = 0; c < sample.components; ++c)
        hash = std::rotl(hash ^ std::bit_cast<std::uint64_t>(sample.values[c]), 29) *
               0x9e3779b97f4a7c15U;
    }
  }
  return hash;
}

void SolverChooser::choose(Job job, double other_bytes) {
  const Options &options = spaces_.cells.options;
  const Communicator &communicator = spaces_.cells.communicator;
  next_ = record_;
  may_iterate_ = false;
  most_iterations_ = HUGE_VAL;
  iterates_ = options.solver == SolverKind::iterative;
  if (options.solver != SolverKind::automatic || spaces_.element.dim == 2 ||
      spaces_.unknown_count() < least_unknowns || has_factor_options(options))
    return;

  const auto [first, further] = relative_costs();
  may_iterate_ = true;
  const double estimated =
      communicator.reduce(direct_->bytes / communicator.size() + other_bytes, Reduction::max);
  iterates_ = std::max(estimated, direct_bytes_) > room();
  // The factors must fit even if their estimate is far too low.
  if (3 * estimated <= room()) most_iterations_ = 0.5 * usual_iterations / further;
  if (job == Job::time_step || first > most_cost) return;
  if (spaces_.conditions.physics.is_nonlinear()) {
    // Newton's method keeps the direct solver's factors for several steps.
    iterates_ = iterates_ ||
                (job != Job::response_matrix && first <= patience && record_.stays_direct == 0);
    return;
  }

  if (job == Job::steady_solve) next_.matrix = hash_coefficients();
  if (communicator.any(job == Job::estimate || next_.matrix != record_.matrix)) next_.iterated = 0;
  const double spent = first + further * static_cast<double>(next_.iterated);
  const bool expects_more = next_.iterated > 0 || has_host_bed();
  if (job == Job::response_matrix || (expects_more && spent > patience)) next_.stays_direct = 1;
  iterates_ = iterates_ || next_.stays_direct == 0;
  ++next_.iterated;
}

/// A bed whose pressure is the host's is the mark of a coupling loop.
bool SolverChooser::has_host_bed() const {
  const auto is_porous = [](const RimFacet &facet) {
    return facet.kind->quantity == SDHDG_BC_POROUS;
  };
  return spaces_.cells.communicator.any(std::ranges::any_of(spaces_.rim, is_porous));
}

void SolverChooser::give_up() {
  has_failed_ = true;
  if (may_iterate_) next_.stays_direct = 1;
}

bool SolverChooser::reconsider(double bytes) {
  if (!may_iterate_ || iterates_) return false;
  direct_bytes_ = bytes;
  iterates_ = bytes > room();
  return iterates();
}

}  // namespace sdhdg
