// The exact flow from a straight line in isotropic ground: p = -ln r, and u = grad ln r.
#pragma once

#include "element/reference_element.hpp"

namespace sdhdg {

struct PatchFacet {
  std::array<Vec3, 3> corners{};  // by ascending vertex
  Vec3 normal{};                  // outward, of unit length
  double area = 0;
};

/// Integrals over a facet against its basis.
struct FacetMoments {
  std::array<double, max_facet_basis_size> pressure{};
  std::array<double, max_facet_basis_size> flux{};
};

class LineField {
 public:
  /// `direction` has unit length. The source fills a cylinder of radius `core` evenly.
  LineField(const ReferenceElement &element, const Vec3 &direction, double core)
      : element_(element),
        basis_(element.dim - 1, element.order),
        direction_(direction),
        core_(core) {}

  /// The part of a vector at right angles to the line.
  [[nodiscard]] Vec3 across(const Vec3 &vector) const {
    return vector - dot(vector, direction_) * direction_;
  }
  /// Adds `weight` times the moments of the line through a point.
  void add(const PatchFacet &facet, const Vec3 &through, double weight,
           FacetMoments &moments) const;

 private:
  const ReferenceElement &element_;
  Basis basis_;
  Vec3 direction_;
  double core_;
};

}  // namespace sdhdg
