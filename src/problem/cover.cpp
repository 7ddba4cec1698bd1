#include "problem/cover.hpp"

#include "mesh/geometry.hpp"

namespace sdhdg {

void Cover::update(const Problem &problem, Slot slot, const Reporter &reporter) {
  const Index revision = std::max(problem.slot_revision(slot), problem.layout_revision());
  if (revision == revision_) return;
  revision_ = none;
  sources_.clear();
  inner_.clear();
  has_callbacks_ = false;
  const Domain &domain = *problem.domain();
  for (const Setting &setting : problem.settings(slot)) {
    const bool on_cells = setting.quantity->on_cells();
    sources_.resize(on_cells ? domain.mesh.cell_count() : count_of(domain.rim_facets));
    has_callbacks_ = has_callbacks_ || setting.form == Setting::Form::callback;
    const bool applies = problem.for_each_covered(setting, [&](const Covered &covered) {
      const Source source{&setting, covered.entry, covered.entity};
      if (on_cells) {
        sources_[covered.place] = source;
        return;
      }
      for (const Id facet : domain.mesh.face_facets[covered.place]) {
        const Id rim = domain.rim_index[facet];
        if (rim == none) inner_.resize(domain.mesh.facet_count());
        (rim == none ? inner_[facet] : sources_[rim]) = source;
      }
    });
    if (slot == Slot::resistance && setting.tag != SDHDG_ALL &&
        problem.tag_reaches(setting.tag, FacetPlace::interface) &&
        problem.tag_reaches(setting.tag, FacetPlace::darcy_interior)) {
      reporter.warn(text(setting.quantity->name, " on tag ", setting.tag,
                         " acts on the tag's interface facets only; for a barrier between Darcy "
                         "cells, give those faces a tag of their own"));
    }
    if (applies || setting.tag == SDHDG_ALL) continue;
    if (!setting.applied) refuse_misplaced(setting, ", or call sdhdg_unset");
    reporter.warn(text(setting.quantity->name, " on tag ", setting.tag,
                       " no longer applies anywhere, since the regions or tags have changed"));
  }
  revision_ = revision;
}

void check_shared_interface_tags(const Problem &problem) {
  const Domain &domain = *problem.domain();
  if (domain.communicator.size() == 1) return;
  std::vector<double> own(domain.mesh.facet_count());
  for (const TaggedFace &tagged : problem.facet_tags().all()) {
    own[domain.mesh.face_facets[tagged.face][0]] += tagged.tag + 0.5;
  }
  std::vector<double> least = own;
  domain.part->facet_sharing.reduce(least, 1, Reduction::min);
  for (const Id facet : domain.rim_facets) {
    if (own[facet] == least[facet]) continue;
    fail(SDHDG_ERROR_MESH, "the interface facet at ",
         point_text(facet_centroid(domain.mesh, facet), domain.mesh.dim),
         " lies between two ranks that tag it differently; tag it on both, or use "
         "sdhdg_tag_between");
  }
}

}  // namespace sdhdg
