#include "scheme/operators/composite_operators.hpp"

#include <numeric>
#include <utility>

#include "core/round_off.hpp"
#include "mesh/facet_shape.hpp"
#include "scheme/forms/boundary_terms.hpp"

namespace sdhdg {

CompositeOperators::CompositeOperators(const Spaces &spaces, const SampledData &data,
                                       const CellOperators &cell_operators)
    : spaces_(spaces),
      composites_(spaces.composites),
      data_(data),
      cell_operators_(cell_operators),
      factors_(composites_.all.size()),
      is_stiff_(composites_.links.size(), 1) {
  const Index size = spaces.conditions.constant_face_flux ? 1 : spaces.element.facet_size;
  conductances_.assign(composites_.flux_size / size, size * size);
  for (const Composite &composite : composites_.all)
    most_rows_ = std::max(most_rows_, composite.inner_size + composite.outer_size);
}

double CompositeOperators::bytes() const {
  // A pivot has about as many multipliers as a simplex and the outer unknowns have rows.
  double multipliers = 0;
  for (const Composite &composite : composites_.all)
    multipliers +=
        composite.inner_size * 0.6 * (spaces_.element.flux_size() + composite.outer_size);
  return 10 * multipliers + 40.0 * composites_.inner_size;
}

/// Each side of the face has half its resistance, on its own stated area.
void CompositeOperators::find_conductance(Id link, Id simplex) {
  const ReferenceElement &e = spaces_.element;
  const Mesh &mesh = spaces_.cells.mesh;
  const Link &own = composites_.links[link];
  double *sum = conductances_[own.flux / own.size];
  std::fill_n(sum, own.size * own.size, 0.0);
  const double least = round_off::no_resistance * spaces_.cells.least_height(simplex) /
                       cell_operators_.mobility_range[simplex][1];
  std::vector<Drag> drags(e.facet_rule.size());
  std::array<double, max_facet_basis_size * max_facet_basis_size> leakage{};
  for (const LinkedFacet &member : composites_.linked[link]) {
    for (int q = 0; q < count_of(drags); ++q)
      drags[q].resistance = std::max(least, data_.barrier_resistance[member.facet].scalar(q) / 2);
    const auto [first, second] = mesh.facet_simplices[member.facet];
    const Id side = mesh.simplex_cell[first] == mesh.simplex_cell[simplex] ? first : second;
    integrate_leakage(e, stated_area(mesh, member.facet, side), drags, leakage.data());
    for (int i = 0; i < own.size * own.size; ++i) sum[i] += leakage[i];
  }
}

/// The largest facet's mean makes room for m. Each other's keeps its excess over m.
void CompositeOperators::reduce(const Composite &composite, double *rows, Index stride) const {
  for (Id l = composite.first_link; l < composite.end_link; ++l) {
    const Link &link = composites_.links[l];
    const auto members = composites_.linked[l];
    double *mean = rows + stride * members[0].row;
    if (link.turn != none) {
      for (int i = 0; i < link.size; ++i) {
        const double value = std::exchange(mean[stride * i], 0);
        for (int j = 0; j < link.size; ++j)
          rows[stride * (link.outer_row + j)] += composites_.turns[link.turn][i][j] * value;
      }
      continue;
    }
    const double largest = *mean;
    for (const LinkedFacet &member : members.subspan(1)) {
      *mean += rows[stride * member.row];
      rows[stride * member.row] -= member.share / members[0].share * largest;
    }
    if (is_stiff_[l] == 0) continue;
    for (int i = 0; i < link.size; ++i) rows[stride * (link.outer_row + i)] += mean[stride * i];
    if (link.flux == none) *mean = 0;
  }
}

void CompositeOperators::restore(const Composite &composite, double *rows) const {
  for (Id l = composite.first_link; l < composite.end_link; ++l) {
    const Link &link = composites_.links[l];
    const auto members = composites_.linked[l];
    double *mean = rows + members[0].row;
    if (link.turn != none) {
      for (int i = 0; i < link.size; ++i)
        mean[i] = std::inner_product(rows + link.outer_row, rows + link.outer_row + link.size,
                                     composites_.turns[link.turn][i], 0.0);
      continue;
    }
    if (link.flux == none) *mean = 0;
    for (int i = 0; i < link.size && is_stiff_[l] != 0; ++i) mean[i] += rows[link.outer_row + i];
    double excess = 0;
    for (const LinkedFacet &member : members.subspan(1)) {
      excess += member.share / members[0].share * rows[member.row];
      rows[member.row] += *mean;
    }
    *mean -= excess;
  }
}

void CompositeOperators::factor(Id c, Table<double> &matrix) {
  const Composite &composite = composites_.all[c];
  const Id simplex = spaces_.batches.simplices[darcy][composite.first_position];
  for (Id l = composite.first_link; l < composite.end_link; ++l) {
    if (composites_.links[l].flux == none) continue;
    find_conductance(l, simplex);
    const int mean = composites_.linked[l][0].row;
    is_stiff_[l] = conductance(composites_.links[l])[0] > -matrix[mean][mean] ? 1 : 0;
  }
  for (Index i = 0; i < matrix.rows(); ++i) reduce(composite, matrix[i], 1);
  for (Index j = 0; j < matrix.rows(); ++j) reduce(composite, matrix[0] + j, matrix.columns());

  // The means of the links touch several simplices, so they go last.
  std::vector<char> is_mean(composite.inner_size);
  std::vector<int> last;
  for (Id l = composite.first_link; l < composite.end_link; ++l) {
    const Link &link = composites_.links[l];
    const int mean = composites_.linked[l][0].row;
    for (const LinkedFacet &member : composites_.linked[l]) {
      is_mean[member.row] = 1;
      if (member.row != mean || link.flux != none) last.push_back(member.row);
    }
    if (link.turn != none) std::fill_n(&is_mean[mean], link.size, 1);
    if (link.flux == none) continue;
    for (int i = 0; i < link.size; ++i) {
      for (int j = 0; j < link.size; ++j) {
        const double entry = conductance(link)[i * link.size + j];
        matrix[mean + i][mean + j] -= entry;
        if (is_stiff_[l] != 0) continue;
        matrix[link.outer_row + i][mean + j] += entry;
        matrix[link.outer_row + i][link.outer_row + j] -= entry;
      }
    }
  }
  std::vector<int> pivots;
  pivots.reserve(composite.inner_size);
  for (int i = 0; i < composite.inner_size; ++i) {
    if (is_mean[i] == 0) pivots.push_back(i);
  }
  pivots.insert(pivots.end(), last.begin(), last.end());
  factors_[c].factor(matrix, pivots);
}

void CompositeOperators::condense_residual(InnerState &inner, std::span<double> residual,
                                           std::span<double> term_size) const {
  std::vector<double> rows(most_rows_);
  std::vector<double> sizes(most_rows_);
  for (Id c = 0; c < count_of(composites_.all); ++c) {
    const Composite &composite = composites_.all[c];
    const auto own = std::span(inner.residual).subspan(composite.first_inner, composite.inner_size);
    std::fill_n(std::copy(own.begin(), own.end(), rows.begin()), composite.outer_size, 0.0);
    std::fill_n(sizes.begin() + composite.inner_size, composite.outer_size, 0.0);
    reduce(composite, rows.data(), 1);
    for (Id l = composite.first_link; l < composite.end_link; ++l) {
      const Link &link = composites_.links[l];
      for (int i = 0; i < link.size; ++i) {
        const double flux = link.flux == none ? 0 : inner.flux[link.flux + i];
        rows[composites_.linked[l][0].row + i] += flux;
        if (is_stiff_[l] == 0) rows[link.outer_row + i] -= flux;
        sizes[link.outer_row + i] = is_stiff_[l] != 0
                                        ? inner.term_size[c]
                                        : std::abs(flux) + std::abs(inner.flux[link.flux]);
      }
    }
    double worst = 0;
    for (int i = 0; i < composite.inner_size; ++i)
      worst = std::isfinite(rows[i]) ? std::max(worst, std::abs(rows[i])) : HUGE_VAL;
    inner.worst_residual[c] = worst;
    factors_[c].forward(rows.data());
    std::copy_n(rows.begin(), own.size(), own.begin());
    int row = composite.inner_size;
    for (const Id block : composites_.outer_blocks[c]) {
      for (Id i = spaces_.layout.first[block]; i < spaces_.layout.first[block + 1]; ++i, ++row) {
        residual[i] += rows[row];
        term_size[i] = std::max(term_size[i], sizes[row]);
      }
    }
  }
}

void CompositeOperators::expand(std::span<const double> outer_change, InnerState &inner,
                                std::vector<double> &pressure_change, ThreadPool &pool) const {
  pressure_change.resize(composites_.inner_size);
  if (composites_.all.empty()) return;
  Table<double> scratch(pool.size(), most_rows_ + 16);
  pool.for_each(count_of(composites_.all), [&](Id c, int thread) {
    const Composite &composite = composites_.all[c];
    double *rows = scratch[thread];
    double *next = std::copy_n(&inner.residual[composite.first_inner], composite.inner_size, rows);
    for (const Id block : composites_.outer_blocks[c])
      next = std::copy_n(&outer_change[spaces_.layout.first[block]],
                         spaces_.layout.block_size(block), next);
    factors_[c].backward(rows);
    for (Id l = composite.first_link; l < composite.end_link; ++l) {
      const Link &link = composites_.links[l];
      for (int j = 0; j < link.size && link.flux != none; ++j) {
        const double drop = rows[composites_.linked[l][0].row + j] -
                            (is_stiff_[l] != 0 ? 0 : rows[link.outer_row + j]);
        for (int i = 0; i < link.size; ++i)
          inner.flux[link.flux + i] += conductance(link)[i * link.size + j] * drop;
      }
    }
    restore(composite, rows);
    for (int i = 0; i < composite.inner_size; ++i) {
      pressure_change[composite.first_inner + i] = rows[i];
      inner.pressure[composite.first_inner + i] += rows[i];
    }
  });
}

}  // namespace sdhdg
