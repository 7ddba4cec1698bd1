// The scheme for steady Darcy flow on a small patch of cells.
#pragma once

#include "wells/line_field.hpp"
#include "wells/patches.hpp"

namespace sdhdg {

/// The outflow of the simplices at a facet is the exact flux + leakance (p - exact pressure).
struct FacetLaw {
  FacetMoments exact;
  double leakance = 0;
};

/// A facet on the patch's boundary, or between two mobilities.
struct OpenFacet {
  PatchFacet shape;  // with the normal out of the first simplex
  std::array<Id, 2> simplices{};
};

class PatchSystem {
 public:
  /// The simplices must outlive it. Their mobilities must be positive.
  PatchSystem(const ReferenceElement &element, std::span<const PatchSimplex> simplices,
              bool constant_face_flux);

  [[nodiscard]] const std::vector<OpenFacet> &open_facets() const { return open_facets_; }
  /// source: [simplex][pressure]. laws: as open_facets(). Returns the pressure of the first `count`
  /// simplices, in the source's shape.
  [[nodiscard]] Table<double> solve(const Table<double> &source, std::span<const FacetLaw> laws,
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
  void open(const SidePair &sides, Id first_unknown, int mode_count);
  void tie_planar_parts(std::vector<SidePair> facets);

  const ReferenceElement &element_;
  std::span<const PatchSimplex> simplices_;
  std::vector<std::vector<Term>> modes_;  // [side][mode]
  Id unknown_count_ = 0;
  std::vector<OpenFacet> open_facets_;
  std::vector<std::pair<Id, int>> open_modes_;  // of those: the first unknown, and how many
};

}  // namespace sdhdg
