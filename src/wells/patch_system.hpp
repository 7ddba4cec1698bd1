// The scheme for steady Darcy flow of unit mobility, on a small patch of cells.
#pragma once

#include "wells/line_field.hpp"
#include "wells/patches.hpp"

namespace sdhdg {

/// u.n = exact flux + leakance (p - exact pressure).
struct BoundaryLaw {
  FacetMoments exact;
  double leakance = 0;
};

class PatchSystem {
 public:
  /// The simplices must outlive it.
  PatchSystem(const ReferenceElement &element, std::span<const PatchSimplex> simplices,
              bool constant_face_flux);

  [[nodiscard]] const std::vector<PatchFacet> &boundary() const { return boundary_; }
  /// source: [simplex][pressure]. laws: as boundary(). Returns the pressure of the first `count`
  /// simplices, in the source's shape.
  [[nodiscard]] Table<double> solve(const Table<double> &source, std::span<const BoundaryLaw> laws,
                                    Id count) const;

 private:
  /// A mode of a facet pressure, as one simplex sees it, is a sum of these.
  struct Term {
    Id unknown;
    double weight;
  };
  /// Sides are numbered simplex * sides + side.
  using SidePair = std::array<Id, 2>;

  [[nodiscard]] PatchFacet facet_of(Id side) const;
  [[nodiscard]] std::vector<Term> &mode(Id side, int i) {
    return modes_[Index{side} * element_.facet_size + i];
  }
  void share_modes(std::span<const Id> sides, int first_mode);
  void tie_planar_parts(std::vector<SidePair> facets);

  const ReferenceElement &element_;
  std::span<const PatchSimplex> simplices_;
  std::vector<std::vector<Term>> modes_;  // [side][mode]
  Id unknown_count_ = 0;
  std::vector<PatchFacet> boundary_;
  std::vector<Id> boundary_sides_;
};

}  // namespace sdhdg
