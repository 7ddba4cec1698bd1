#include "iterative/iterative_system.hpp"

namespace sdhdg {
namespace {

/// Tiles are dropped below this share of the diagonal. Flat cells have weak couplings that matter,
/// and high orders spread each coupling over more tiles.
double drop_tolerance(int order, double flatness) {
  return 0.02 * std::min({1.0, 2.0 / order, 15 / flatness});
}

/// In the robust scheme a continuous pressure has far less energy than the diagonal shows, the more
/// so in flat cells. This share of the diagonal is what a dropped tile is set against.
double pressure_softness(double flatness) {
  return std::pow(std::clamp(3 / flatness, 0.1, 0.6), 2);
}

/// Beyond these, a Darcy facet's mean pressure is a coarse unknown.
constexpr double most_contrast_for_hats = 10;
constexpr double most_flatness_for_hats = 10;

/// Beyond this, single precision would lose the weak couplings along a cell.
constexpr double most_flatness_for_single = 300;

/// The factors' tiles over the matrix's.
constexpr double usual_fill = 3;
constexpr double most_fill = 12;

/// A solve ends after a cycle that has gained less than this.
constexpr double least_gain = 0.1;

}  // namespace

IterativeSystem::IterativeSystem(const Spaces &spaces, const CellOperators &operators,
                                 const Cliques &cliques, bool unsymmetric, ThreadPool &pool,
                                 std::function<void()> on_iteration)
    : spaces_(spaces),
      operators_(operators),
      on_iteration_(std::move(on_iteration)),
      system_(spaces.cells.communicator, spaces.layout, find_roles(spaces), cliques, unsymmetric,
              pool),
      gmres_(system_) {}

/// All but the factors.
double IterativeSystem::fixed_bytes() const {
  // Most cycles end before their last step, but the rows' pivots and the coarse space take as much.
  return system_.bytes() + (2.0 * Gmres::most_steps + 6) * sizeof(Quad) * system_.size();
}

FactorCost IterativeSystem::cost() const {
  if (!is_factored_) {
    const double unknowns = system_.layout.size();
    const double coarse = 4 * unknowns * std::cbrt(system_.layout.global_size());
    const double tiles = usual_fill * static_cast<double>(system_.matrix.columns.size());
    return {0, 0,
            fixed_bytes() + coarse + tiles * IncompleteFactors::bytes_per_tile(system_, true)};
  }
  const FactorCost coarse = coarse_->cost();
  return {coarse.flops + factor_cost_.flops, coarse.entries + factor_cost_.entries,
          fixed_bytes() + coarse.bytes + factor_cost_.bytes};
}

bool IterativeSystem::factor(const FactorRequest &request) {
  is_factored_ = false;
  system_.assemble(request);
  const Surroundings surroundings = find_surroundings(spaces_, operators_);
  // A limit must be held against the coarse problem before the incomplete factors take the rest.
  double room = HUGE_VAL;
  if (std::isfinite(request.most_bytes)) {
    form_coarse(surroundings);
    room = request.most_bytes - fixed_bytes() - coarse_->cost().bytes;
    failure_ = "the coarse problem does not fit in memory_limit";
    if (system_.communicator.any(room < 0)) return false;
  }
  return factor_both(surroundings, room, [&] {
    if (!std::isfinite(room)) form_coarse(surroundings);
    // Of two threads, the other is busy with the incomplete factors; more soon end them.
    return coarse_->factor(std::max(request.threads - 1, 1));
  });
}

void IterativeSystem::form_coarse(const Surroundings &surroundings) {
  const Communicator &communicator = system_.communicator;
  std::vector<char> has_own_mean(system_.roles.size());
  for (Id block = 0; block < count_of(has_own_mean); ++block) {
    const bool is_rough = surroundings.contrast[block] > most_contrast_for_hats ||
                          surroundings.flatness[block] > most_flatness_for_hats;
    has_own_mean[block] =
        static_cast<char>(system_.roles[block] == Role::interface_pressure ||
                          (system_.roles[block] == Role::bed_pressure && is_rough));
  }
  if (communicator.any(!coarse_ || has_own_mean != has_own_mean_)) {
    coarse_.reset();
    has_own_mean_ = std::move(has_own_mean);
    coarse_ = std::make_unique<CoarseProblem>(spaces_, system_, has_own_mean_);
  }
  coarse_->form();
}

bool IterativeSystem::factor_both(const Surroundings &surroundings, double room,
                                  FunctionRef<bool()> factor_coarse) {
  const Communicator &communicator = system_.communicator;
  LargeVector<PivotRule> pivots;
  pivots.reserve(system_.size());
  bool is_flat = false;
  for (Id group = 0; group < system_.size(); ++group) {
    const double flatness = surroundings.flatness[system_.order.group_block[group]];
    const Role role = system_.role_of(group);
    const bool is_soft = is_stokes_pressure(role) && spaces_.conditions.is_lifted;
    const Quad &diagonal = system_.diagonal[group];
    pivots.push_back({{diagonal[0], diagonal[1], diagonal[2]},
                      role == Role::velocity ? 1.0F : -1.0F,
                      static_cast<float>(drop_tolerance(spaces_.element.order, flatness)),
                      static_cast<float>(is_soft ? pressure_softness(flatness) : 1)});
    is_flat = is_flat || flatness > most_flatness_for_single;
  }
  is_flat = communicator.any(is_flat);
  constexpr int attempts = 3;
  for (int attempt = 1; attempt <= attempts; ++attempt) {
    const bool is_single = !is_flat && attempt < attempts;
    const double tiles = most_fill * static_cast<double>(system_.matrix.columns.size()) + 1e6;
    const double bytes = tiles * IncompleteFactors::bytes_per_tile(system_, is_single);
    if (!factors_ || is_single_ != is_single)
      factors_ = IncompleteFactors::create(system_, is_single);
    is_single_ = is_single;
    bool is_singular = false;
    const IncompleteOutcome outcome =
        factors_->factor({pivots, std::min(bytes, room), attempt == attempts},
                         [&] { is_singular = attempt == 1 && !factor_coarse(); });
    if (is_singular) {
      failure_ = "the coarse problem is singular";
      return false;
    }
    factor_cost_ = factors_->cost();
    if (outcome == IncompleteOutcome::done) {
      factor_cost_.flops = communicator.sum(factor_cost_.flops);
      factor_cost_.entries = communicator.sum(factor_cost_.entries);
      is_factored_ = true;
      return true;
    }
    if (outcome == IncompleteOutcome::too_large) {
      failure_ = communicator.any(room < bytes)
                     ? "the incomplete factors do not fit in memory_limit"
                     : "the incomplete factors fill in too much";
      return false;
    }
    for (PivotRule &pivot : pivots) pivot.tolerance /= 3;
  }
  failure_ = "the incomplete factors break down";
  return false;
}

void IterativeSystem::precondition(Quads r, Quads z, Quads product) {
  on_iteration_();
  system_.copy(r, z);
  factors_->solve(z);
  system_.keep_share(r);
  system_.multiply(z, product);
  system_.for_each_group([=](Id group) { r[group].v -= product[group].v; });
  coarse_->correct(r, z, [this] { gmres_.fetch_next_pages(); });
  system_.multiply(z, product);
  system_.add_shares(product);
}

void IterativeSystem::solve(std::span<double> x, int count) {
  for (int column = 0; column < count; ++column) solve_one(row(x, column, system_.layout.size()));
}

void IterativeSystem::solve_one(std::span<double> x) {
  const Quads vectors = vectors_.array<Quad>(std::size_t{4} * system_.size());
  solution_ = row(vectors, 0, system_.size());
  residual_ = row(vectors, 1, system_.size());
  weights_ = row(vectors, 2, system_.size());
  product_ = row(vectors, 3, system_.size());
  system_.for_each_group([x = solution_, r = residual_, w = weights_](Id group) {
    x[group] = r[group] = w[group] = Quad{};
  });
  const auto for_each_unknown = [this](const auto &visit) {
    system_.for_each_run([&](Id begin, Id end, int /*run*/) {
      for (Id group = begin; group < end; ++group) {
        const Id first = system_.first_unknown(group);
        for (int i = 0; i < system_.width_of(group); ++i)
          visit(first + i, group, i, system_.scale[group][i]);
      }
    });
  };
  for_each_unknown([&](Id unknown, Id group, int i, double scale) {
    residual_[group][i] = scale * x[unknown];
    if (scale != 0) weights_[group][i] = aim_.weights.empty() ? 1 : aim_.weights[unknown] / scale;
  });
  iterate();
  for_each_unknown(
      [&](Id unknown, Id group, int i, double scale) { x[unknown] = scale * solution_[group][i]; });
}

void IterativeSystem::iterate() {
  const Quads r = residual_;
  const Quads product = product_;
  const ConstQuads weights = weights_;
  system_.for_each_group([=](Id group) { product[group].v = weights[group].v * r[group].v; });
  const double initial = gmres_.greatest(product);
  if (initial == 0) return;

  system_.copy(r, product);
  system_.keep_share(product);
  coarse_->correct(product, solution_, [] {});
  system_.multiply(solution_, product);
  system_.add_shares(product);
  system_.for_each_group([=](Id group) { r[group].v -= product[group].v; });
  if (aim_.weights.empty()) {
    const Quads x = solution_;
    const Quads z = weights_;
    precondition(r, z, product);
    system_.for_each_group([=](Id group) { x[group].v += z[group].v; });
    return;
  }

  system_.for_each_group([=](Id group) { r[group].v *= weights[group].v; });
  const double target = aim_.reduction * initial;
  double left = aim_.most_iterations;
  const auto apply = [&](Quads given, Quads z, Quads out) {
    --left;
    precondition(given, z, out);
  };
  for (double before = HUGE_VAL;;) {
    const auto steps = static_cast<int>(std::clamp<double>(left, 0, Gmres::most_steps));
    const double now = gmres_.run_cycle(apply, weights, target, steps, r, solution_);
    if (now <= target || !(now < least_gain * std::min(before, initial))) return;
    before = now;
  }
}

void IterativeSystem::find_units(std::vector<double> &units) const {
  units.assign(system_.layout.size(), 1);
  for (Id group = 0; group < system_.size(); ++group) {
    for (int i = 0; i < system_.width_of(group); ++i) {
      if (system_.scale[group][i] != 0)
        units[system_.first_unknown(group) + i] = system_.scale[group][i];
    }
  }
}

}  // namespace sdhdg
