#include "wells/patch_system.hpp"

#include <Eigen/Cholesky>
#include <Eigen/SparseCholesky>

#include "core/dense.hpp"
#include "scheme/forms/darcy_cell.hpp"

namespace sdhdg {
namespace {

/// Eliminates a simplex's velocity. With the facet pressures and then the source as its columns,
/// the result gives the outward fluxes and then the pressure.
class Condenser {
 public:
  explicit Condenser(const ReferenceElement &e) : e_(e) {
    const auto modes = as_dense(e.velocity_modes);
    for (Index a = 0; a < e.dim; ++a) {
      for (Index b = 0; b < e.dim; ++b) {
        masses_.push_back(product(modes.middleCols(a * e.scalar_size, e.scalar_size),
                                  modes.middleCols(b * e.scalar_size, e.scalar_size).transpose()));
      }
    }
  }

  [[nodiscard]] Dense operator()(const PatchSimplex &simplex) const {
    const Mat3 resistivity =
        pulled_back_resistivity(simplex.mobility, simplex_geometry(simplex.corners, e_.dim));
    Dense mass = Dense::Zero(e_.velocity_size, e_.velocity_size);
    for (int i = 0; i < e_.dim * e_.dim; ++i)
      mass += resistivity[i / e_.dim][i % e_.dim] * masses_[i];
    const int z = e_.solenoidal_size;
    const int w = e_.pressure_size;
    const int fluxes = e_.flux_size();
    Dense coupling(z, fluxes + w);
    coupling.leftCols(fluxes) = as_dense(e_.flux).leftCols(z).transpose();
    coupling.rightCols(w) = mass.topRightCorner(z, w);
    const Eigen::LLT<Dense> factor(mass.topLeftCorner(z, z));
    factor.matrixL().solveInPlace(coupling);
    Dense result = -transposed_product(coupling, coupling);
    result.topRightCorner(fluxes, w) += as_dense(e_.flux).rightCols(w);
    result.bottomLeftCorner(w, fluxes) += as_dense(e_.flux).rightCols(w).transpose();
    result.bottomRightCorner(w, w) += mass.bottomRightCorner(w, w);
    if (factor.info() != Eigen::Success) result.fill(std::nan(""));
    return result;
  }

 private:
  const ReferenceElement &e_;
  std::vector<Dense> masses_;  // [a][b]
};

}  // namespace

PatchSystem::PatchSystem(const ReferenceElement &element, std::span<const PatchSimplex> simplices,
                         bool constant_face_flux)
    : element_(element), simplices_(simplices), modes_(simplices.size() * element.flux_size()) {
  // By cell and side, so that the numbering is the same however the ranks hold the vertices.
  std::map<std::array<Index, 3>, Id> seen;
  std::vector<SidePair> facets;
  for (Id side = 0; side < count_of(simplices) * element.sides; ++side) {
    std::array<Index, 3> vertices{};
    for (int v = 0; v < 3; ++v)
      vertices[v] = simplices[side / element.sides].vertices[v < side % element.sides ? v : v + 1];
    const auto [at, is_new] = seen.emplace(vertices, count_of(facets));
    if (is_new) facets.push_back({side, none});
    if (!is_new) facets[at->second][1] = side;
  }
  std::vector<SidePair> between_cells;
  for (const SidePair &sides : facets) {
    if (sides[1] == none) {
      open(sides, unknown_count_, element.facet_size);
      share_modes(std::span(sides).first(1), 0);
    } else if (constant_face_flux && simplices[sides[0] / element.sides].cell !=
                                         simplices[sides[1] / element.sides].cell) {
      between_cells.push_back(sides);
    } else {
      open(sides, unknown_count_, element.facet_size);
      share_modes(sides, 0);
    }
  }
  tie_planar_parts(std::move(between_cells));
}

PatchFacet PatchSystem::facet_of(Id side) const {
  const Corners &corners = simplices_[side / element_.sides].corners;
  const int opposite = side % element_.sides;
  const Vec3 normal = simplex_geometry(corners, element_.dim).area_normal(opposite);
  PatchFacet facet{{}, 1 / norm(normal) * normal, norm(normal)};
  for (int v = 0; v < element_.dim; ++v) facet.corners[v] = corners[v < opposite ? v : v + 1];
  return facet;
}

void PatchSystem::share_modes(std::span<const Id> sides, int first_mode) {
  for (int i = first_mode; i < element_.facet_size; ++i, ++unknown_count_) {
    for (const Id side : sides) mode(side, i) = {{unknown_count_, 1}};
  }
}

/// Passes over a facet in uniform ground.
void PatchSystem::open(const SidePair &sides, Id first_unknown, int mode_count) {
  const Id first = sides[0] / element_.sides;
  const Id second = sides[1] == none ? none : sides[1] / element_.sides;
  if (second != none && simplices_[first].mobility == simplices_[second].mobility) return;
  open_facets_.push_back({facet_of(sides[0]), {first, second}});
  open_modes_.emplace_back(first_unknown, mode_count);
}

/// Two cells share only the mean pressure of each planar part of their face, which makes the flux
/// constant there; see scheme/spaces/composites.hpp.
void PatchSystem::tie_planar_parts(std::vector<SidePair> facets) {
  const auto cells_of = [&](const SidePair &sides) {
    return std::pair(simplices_[sides[0] / element_.sides].cell,
                     simplices_[sides[1] / element_.sides].cell);
  };
  std::ranges::stable_sort(facets, std::greater(),
                           [&](const SidePair &sides) { return facet_of(sides[0]).area; });
  for (auto first = facets.begin(); first != facets.end();) {
    const PatchFacet largest = facet_of((*first)[0]);
    const auto end = std::stable_partition(first + 1, facets.end(), [&](const SidePair &sides) {
      return cells_of(sides) == cells_of(*first) &&
             norm(facet_of(sides[0]).normal - largest.normal) < 1e-7;
    });
    const Id mean = unknown_count_++;
    for (auto facet = first; facet != end; ++facet) {
      open(*facet, mean, 1);
      for (int i = 0; i < 2; ++i) {
        const Id side = (*facet)[i];
        share_modes(std::span(&side, 1), facet == first ? 1 : 0);
        if (facet != first) {
          mode((*first)[i], 0)
              .push_back({mode(side, 0)[0].unknown, -facet_of((*facet)[0]).area / largest.area});
        }
        mode(side, 0).push_back({mean, 1});
      }
    }
    first = end;
  }
}

Table<double> PatchSystem::solve(const Table<double> &source, std::span<const FacetLaw> laws,
                                 Id count) const {
  const ReferenceElement &e = element_;
  const Index fluxes = e.flux_size();
  const Condenser condense(e);
  std::vector<Dense> condensed;
  std::vector<Eigen::Triplet<double>> entries;
  Eigen::VectorXd load = Eigen::VectorXd::Zero(unknown_count_);
  for (Id simplex = 0; simplex < count_of(simplices_); ++simplex) {
    const Dense local = condense(simplices_[simplex]);
    if (simplex < count) condensed.push_back(local);
    const auto modes = row(modes_, simplex, fluxes);
    for (Index i = 0; i < fluxes; ++i) {
      for (const Term &left : modes[i]) {
        for (int j = 0; j < e.pressure_size; ++j)
          load[left.unknown] += left.weight * local(i, fluxes + j) * source[simplex][j];
        for (Index j = 0; j < fluxes; ++j) {
          for (const Term &right : modes[j]) {
            if (right.unknown > left.unknown) continue;
            entries.emplace_back(left.unknown, right.unknown,
                                 -left.weight * right.weight * local(i, j));
          }
        }
      }
    }
  }
  for (std::size_t b = 0; b < laws.size(); ++b) {
    for (int i = 0; i < open_modes_[b].second; ++i) {
      const Id unknown = open_modes_[b].first + i;
      entries.emplace_back(unknown, unknown, laws[b].leakance * open_facets_[b].shape.area);
      load[unknown] += laws[b].leakance * laws[b].exact.pressure[i] - laws[b].exact.flux[i];
    }
  }
  Eigen::SparseMatrix<double> matrix(unknown_count_, unknown_count_);
  matrix.setFromTriplets(entries.begin(), entries.end());
  const Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factor(matrix);
  Table<double> pressure(count, e.pressure_size, std::nan(""));
  if (factor.info() != Eigen::Success) return pressure;

  const Eigen::VectorXd x = factor.solve(load);
  for (Id simplex = 0; simplex < count; ++simplex) {
    for (int j = 0; j < e.pressure_size; ++j) {
      const double *weights = &condensed[simplex](fluxes + j, 0);
      double &sum = pressure[simplex][j] = 0;
      for (Index i = 0; i < fluxes; ++i) {
        for (const Term &term : modes_[simplex * fluxes + i])
          sum += weights[i] * term.weight * x[term.unknown];
      }
      for (int i = 0; i < e.pressure_size; ++i) sum += weights[fluxes + i] * source[simplex][i];
    }
  }
  return pressure;
}

}  // namespace sdhdg
