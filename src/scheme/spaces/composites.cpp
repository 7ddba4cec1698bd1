#include "scheme/spaces/composites.hpp"

#include <tuple>
#include <utility>

#include "mesh/facet_shape.hpp"
#include "scheme/spaces/periodic.hpp"
#include "scheme/spaces/spaces.hpp"

namespace sdhdg {

class Composites::Builder {
 public:
  Builder(Spaces &spaces, Composites &composites)
      : spaces_(spaces), mesh_(spaces.cells.mesh), out_(composites) {
    if (spaces.conditions.constant_face_flux) find_areas();
  }

  void add(Id first_position, Id end_position) {
    composite_ = {first_position, end_position, out_.inner_size};
    ties_.clear();
    blocks_.clear();
    number_faces();
    number_interior();
    if (composite_.inner_size == 0) return;
    add_bores();
    add_anchor();
    add_links();
    if (composite_.inner_size + composite_.outer_size > max_composite_size) {
      fail(SDHDG_ERROR_LIMIT, spaces_.cells.describe(simplex_at(first_position)), " has ",
           composite_.inner_size + composite_.outer_size, " facet pressures, past the limit of ",
           max_composite_size, " for constant face fluxes; lower the order, or divide the cell");
    }
    out_.of_position_.resize(spaces_.cells.count(darcy), none);
    std::fill(out_.of_position_.begin() + first_position, out_.of_position_.begin() + end_position,
              count_of(out_.all));
    out_.inner_size += composite_.inner_size;
    out_.all.push_back(composite_);
    out_.outer_blocks.add(blocks_);
  }

 private:
  /// An inner pressure that is to be linked to a block.
  struct Tie {
    bool is_resistant;
    Id block;
    double area;
    LinkedFacet facet;
    Id turn = none;
  };

  /// A face's flux is dealt out by the areas that the host stated, so that flow along a layer stays
  /// in it. Both sides must deal alike, and so take the sum of theirs.
  void find_areas() {
    areas_.assign(mesh_.facet_count(), 0);
    for (Id facet = 0; facet < mesh_.facet_count(); ++facet) {
      for (const Id simplex : mesh_.facet_simplices[facet]) {
        if (simplex != none && mesh_.facet_face[facet] != none)
          areas_[facet] += stated_area(mesh_, facet, simplex);
      }
    }
    spaces_.cells.domain.part->facet_sharing.reduce(areas_, 1, Reduction::sum);
  }

  [[nodiscard]] Id simplex_at(Id position) const {
    return spaces_.batches.simplices[darcy][position];
  }

  template <class Visit>
  void for_each_side(const Visit &visit) {
    for (Id position = composite_.first_position; position < composite_.end_position; ++position) {
      for (int s = 0; s < spaces_.element.sides; ++s)
        visit(spaces_.sides[darcy][position][s], mesh_.simplex_facets[simplex_at(position)][s],
              simplex_at(position));
    }
  }

  /// Returns its first row.
  int make_inner(Side &side) {
    side.block = none;
    side.inner = composite_.first_inner + composite_.inner_size;
    return std::exchange(composite_.inner_size, composite_.inner_size + spaces_.element.facet_size);
  }

  /// Returns its first row, counted from the first outer one.
  int add_outer(Id block) {
    int row = 0;
    for (const Id other : blocks_) {
      if (other == block) return row;
      row += spaces_.layout.block_size(other);
    }
    blocks_.push_back(block);
    composite_.outer_size += spaces_.layout.block_size(block);
    return row;
  }

  /// These come first, since each touches one simplex and so causes little fill.
  void number_faces() {
    for_each_side([&](Side &side, Id facet, Id /*simplex*/) {
      if (mesh_.facet_face[facet] == none) return;
      if (side.rim == none) return number_inner_face(side, facet);
      const Id level = spaces_.rim_level[side.rim];
      if (level != none) add_outer(spaces_.level_block(level));
      if (side.block == none && !spaces_.rim[side.rim].kind->holds_pressure) make_inner(side);
      turn_if_needed(side);
    });
    for_each_side([&](const Side &side, Id /*facet*/, Id /*simplex*/) {
      if (side.block != none) add_outer(side.block);
    });
  }

  void number_inner_face(Side &side, Id facet) {
    const Id block = side.block;
    const bool is_resistant = spaces_.conditions.is_resistant(facet);
    if (block != none && !is_resistant && !spaces_.conditions.constant_face_flux) return;
    const int row = make_inner(side);
    if (block != none)
      ties_.push_back({is_resistant, block, areas_.empty() ? 1 : areas_[facet], {row, facet}});
  }

  void turn_if_needed(Side &side) {
    const Id seam = spaces_.rim[side.rim].seam;
    if (seam == none || !spaces_.conditions.seams.facets[seam].is_turned()) return;
    const Id block = side.block;
    ties_.push_back(
        {false, block, 1, {make_inner(side), spaces_.rim[side.rim].facet}, count_of(out_.turns)});
    out_.turns.push_back(modes_from_source(spaces_.element, spaces_.conditions.seams.facets[seam]));
  }

  void number_interior() {
    for_each_side([&](Side &side, Id facet, Id simplex) {
      if (mesh_.facet_face[facet] != none || side.block != none) return;
      const Id first = mesh_.facet_simplices[facet][0];
      if (first == simplex) {
        make_inner(side);
      } else {
        side.inner =
            spaces_.sides[darcy][spaces_.batches.position[first]][mesh_.side_of(first, facet)]
                .inner;
      }
    });
  }

  /// A composite with no outer unknown may float, and then needs one for its pin. A link that
  /// leads nowhere changes no equation.
  void add_anchor() {
    if (!blocks_.empty() || !ties_.empty()) return;
    ties_.push_back({false, spaces_.layout.add_block(1), 1, {}});
  }

  void add_bores() {
    for (Id position = composite_.first_position; position < composite_.end_position; ++position) {
      for (const BoreLink &link : spaces_.conditions.bores_in(simplex_at(position))) {
        const Id block = spaces_.port_block(link.port);
        if (std::ranges::count(blocks_, block) == 0) add_outer(block);
      }
    }
  }

  void add_links() {
    // The facets of a part share their link, which is resistant if any of them is.
    for (Tie &tie : ties_) {
      tie.is_resistant = std::ranges::any_of(
          ties_, [&](const Tie &other) { return other.block == tie.block && other.is_resistant; });
    }
    std::ranges::sort(ties_, {}, [](const Tie &tie) {
      return std::tuple(tie.is_resistant, tie.block, -tie.area, tie.facet.row);
    });
    composite_.first_link = count_of(out_.links);
    for (auto first = ties_.begin(); first != ties_.end();) {
      double area = 0;
      auto end = first;
      for (; end != ties_.end() && end->block == first->block; ++end) area += end->area;
      const int size = spaces_.layout.block_size(first->block);
      out_.links.push_back(
          {composite_.inner_size + add_outer(first->block), size,
           first->is_resistant ? std::exchange(out_.flux_size, out_.flux_size + size) : none,
           first->turn});
      out_.linked.add();
      for (; first != end; ++first)
        out_.linked.extend({first->facet.row, first->facet.facet, first->area / area});
    }
    composite_.end_link = count_of(out_.links);
  }

  Spaces &spaces_;
  const Mesh &mesh_;
  Composites &out_;
  Composite composite_;
  std::vector<double> areas_;  // [facet], with constant fluxes
  std::vector<Tie> ties_;
  std::vector<Id> blocks_;
};

void Composites::find(Spaces &spaces) {
  const Conditions &conditions = spaces.conditions;
  if (!conditions.constant_face_flux && conditions.sealed_facets.empty() &&
      conditions.resistant_facets.empty() && conditions.seams.facets.empty())
    return;
  const Mesh &mesh = spaces.cells.mesh;
  Builder builder(spaces, *this);
  for (Id position = 0; position < spaces.cells.count(darcy);) {
    const Id cell = mesh.simplex_cell[spaces.batches.simplices[darcy][position]];
    const Id count = conditions.constant_face_flux
                         ? mesh.cell_simplices[cell + 1] - mesh.cell_simplices[cell]
                         : 1;
    builder.add(position, position + count);
    position += count;
  }
}

}  // namespace sdhdg
