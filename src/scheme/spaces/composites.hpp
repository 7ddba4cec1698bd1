// Sets of Darcy simplices that have facet pressures of their own, which are eliminated locally.
//
// With constant face fluxes each of the host's Darcy cells is a composite, as in Kuznetsov and
// Repin (2003). Otherwise only a simplex beside a barrier or a turned periodic facet is one. Its
// own pressures are "inner", and the unknowns of the facet system that it touches are "outer". A
// link ties some inner pressures to an outer one:
//
//   - On a planar part of a face, the outer pressure is one number: the mean of the inner ones. The
//     rest of those is free, and so forces u.n to be constant there.
//   - On a resistant face the two differ by half the resistance times the flux.
//   - On a periodic facet they are one function, in two orders of the vertices.
//
// An inner pressure with no link, as on a sealed face, lets no water through.
#pragma once

#include "core/lists.hpp"
#include "core/table.hpp"

namespace sdhdg {

class Spaces;

/// One side of a simplex. Its pressure is given if it has neither a block nor an inner one.
struct Side {
  Id block = none;  // of its facet pressure
  Id rim = none;
  Id inner = none;  // the first of its inner unknowns
};

/// A composite's rows are its inner unknowns, and then its outer ones.
struct Link {
  int outer_row = 0;
  int size = 0;    // of the outer block
  Id flux = none;  // the first of its `size` fluxes, if it is resistant
  Id turn = none;  // in Composites::turns
};

struct LinkedFacet {
  int row = 0;  // of its mean
  Id facet = none;
  double share = 0;  // of the link's area
};

struct Composite {
  Id first_position = 0;  // of the Darcy simplices
  Id end_position = 0;
  Id first_inner = 0;
  int inner_size = 0;
  int outer_size = 0;
  Id first_link = 0;
  Id end_link = 0;
};

/// The most inner and outer unknowns of a composite, whose matrix is held in full for a moment.
inline constexpr int max_composite_size = 6000;

class Composites {
 public:
  /// Numbers the inner unknowns in `sides`, once the blocks are. It may add blocks to the layout.
  void find(Spaces &spaces);

  std::vector<Composite> all;
  std::vector<Link> links;
  Lists<LinkedFacet> linked;  // [link], the largest first
  Lists<Id> outer_blocks;     // [composite], in the order of its rows; resistant links' come last
  Id inner_size = 0;
  Id flux_size = 0;
  /// [inner mode][outer mode], for each periodic facet whose vertices are not in its source's
  /// order.
  std::vector<Table<double>> turns;

  /// The composite of a Darcy simplex, or `none`.
  [[nodiscard]] Id at(Id position) const {
    return of_position_.empty() ? none : of_position_[position];
  }

 private:
  class Builder;
  std::vector<Id> of_position_;
};

}  // namespace sdhdg
