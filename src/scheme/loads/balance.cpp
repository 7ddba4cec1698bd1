#include "scheme/loads/balance.hpp"

#include "core/round_off.hpp"

namespace sdhdg {
namespace {

/// The mean of a sample, or of its normal part if it is a velocity.
double mean_of(const Sample &sample, const Quadrature &rule, const Vec3 &normal = {}) {
  double mean = 0;
  for (int q = 0; q < rule.size(); ++q) {
    mean += rule.weights[q] *
            (sample.components > 1 ? dot(sample.vector(q), normal) : sample.scalar(q));
  }
  return mean;
}

}  // namespace

void Balance::for_each_term(Loads &loads, FunctionRef<void(const Term &)> visit) const {
  for (Id r = 0; r < count_of(spaces_.rim); ++r) {
    const RimFacet &facet = spaces_.rim[r];
    if (loads.rim_flux[r][0] == 0) continue;
    const Id body = facet.simplex[stokes] == none ? none : spaces_.body_of(facet);
    visit({loads.rim_flux[r][0], -1, round_off::of_sum + facet.area_noise + facet.normal_noise,
           spaces_.piece_of(facet), body, true});
  }
  for (Id port = 0; port < spaces_.port_count(); ++port) {
    visit({loads.level_flux[spaces_.bodies.count + port], -1, round_off::of_sum,
           spaces_.pieces.of_port[port], spaces_.bodies.of_port[port],
           spaces_.cells.communicator.is_root()});
  }
  if (loads.source.empty()) return;
  for (Id position = 0; position < spaces_.cells.count(darcy); ++position) {
    visit({entry_of(loads.source, position, 0), 1, round_off::of_sum,
           spaces_.pieces.of_simplex[spaces_.batches.simplices[darcy][position]], none, true});
  }
}

void Balance::add_up(Loads &loads, Id Term::*set, Id count) {
  // The last column collects what the sum of the first loses.
  sums_.assign(count, sum_count + 1);
  for_each_term(loads, [&](const Term &term) {
    if (term.*set == none || !term.is_own) return;
    double *sums = sums_[term.*set];
    const auto [total, lost] = two_sum(sums[net], term.inward * term.value);
    sums[net] = total;
    sums[sum_count] += lost;
    sums[size] += std::abs(term.value);
    sums[noise] += term.noise * std::abs(term.value);
  });
  for (Id i = 0; i < count; ++i) {
    sums_[i][net] += sums_[i][sum_count];
    // Wells in one cell may have cancelled there.
    if (set == &Term::piece) sums_[i][noise] += round_off::of_sum * loads.well_turnover[i];
  }
  spaces_.cells.communicator.reduce(sums_.flat(), Reduction::sum);
}

void Balance::spread(Loads &loads, Id Term::*set) const {
  for_each_term(loads, [&](const Term &term) {
    if (term.*set == none || sums_[term.*set][net] == 0) return;
    term.value -=
        term.inward * std::abs(term.value) * (sums_[term.*set][net] / sums_[term.*set][size]);
  });
}

void Balance::enforce(std::span<const char> closed, std::span<const char> floating,
                      double tolerance, double time, Loads &loads) {
  if (std::find(closed.begin(), closed.end(), 1) != closed.end()) {
    add_up(loads, &Term::piece, spaces_.pieces.count);
    for (Id piece = 0; piece < spaces_.pieces.count; ++piece) {
      double *sums = sums_[piece];
      if (floating[piece] == 0) {
        if (std::abs(sums[net]) > sums[noise]) loads.net_inflow[piece] = sums[net];
        sums[net] = 0;
      }
      const double allowed = tolerance * sums[size] + sums[noise];
      if (std::abs(sums[net]) > allowed) require_quadrature_error(piece, allowed, time, loads);
    }
    spread(loads, &Term::piece);
  }

  // Where a body's inflow and outflow differ by round-off alone, that must not be forced into a
  // tight bed.
  add_up(loads, &Term::body, spaces_.bodies.count);
  for (Id body = 0; body < spaces_.bodies.count; ++body) {
    double *sums = sums_[body];
    if (std::abs(sums[net]) <= sums[noise]) continue;
    loads.level_flux[body] = -sums[net];
    sums[net] = 0;
  }
  spread(loads, &Term::body);
}

/// Integrates the callbacks again with finer rules, which shows the error of quadrature.
void Balance::require_quadrature_error(Id piece, double allowed, double time,
                                       const Loads &loads) const {
  const Cells &cells = spaces_.cells;
  const ReferenceElement &e = spaces_.element;
  const Quadrature cell_rule = quadrature(e.dim, 2 * e.order + 9);
  const Quadrature facet_rule = quadrature(e.dim - 1, 4 * e.order + 15);
  Samples source;
  Samples boundary;
  Samples jump;
  data_.read_with(cell_rule, Slot::source, time, source);
  data_.read_with(facet_rule, Slot::boundary, time, boundary);
  data_.read_with(facet_rule, Slot::flux_jump, time, jump);

  std::array<double, 2> change{};  // in the net inflow, and in the size of its terms
  const auto compare = [&change](double difference) {
    change = {change[0] + difference, change[1] + std::abs(difference)};
  };
  for (const Id simplex : cells.simplices[darcy]) {
    if (spaces_.pieces.of_simplex[simplex] != piece || !source[simplex].varies()) continue;
    compare(cells.geometry[simplex].volume *
            (mean_of(source[simplex], cell_rule) - mean_of(data_.source[simplex], e.cell_rule)));
  }
  for (Id r = 0; r < count_of(spaces_.rim); ++r) {
    const RimFacet &facet = spaces_.rim[r];
    const Sample fine = facet.kind->is_interface() ? jump[r] : boundary[r];
    if (spaces_.piece_of(facet) != piece || facet.kind->given == Given::nothing || !fine.varies())
      continue;
    compare(loads.rim_flux[r][0] -
            facet.geometry.area * mean_of(fine, facet_rule, facet.geometry.normal));
  }
  cells.communicator.reduce(change, Reduction::sum);
  const double mismatch = sums_[piece][net] + change[0];
  const Id simplex = spaces_.pieces.find_simplex(piece);
  if (std::abs(mismatch) <= allowed + change[1] || simplex == none) return;
  fail(SDHDG_ERROR_ILL_POSED, "the data do not balance in the piece of the mesh that holds ",
       cells.describe(simplex), ": inflow and sources less outflow come to ", mismatch, ", of ",
       sums_[piece][size],
       " in all, and nothing there sets the pressure; balance them, or give a boundary a pressure "
       "or a traction");
}

}  // namespace sdhdg
