// The settings of quantities.
#include "problem/problem.hpp"

namespace sdhdg {
namespace {

bool is_array(const Setting &setting) { return setting.form == Setting::Form::array; }

std::string tag_text(int tag) { return tag == SDHDG_ALL ? "SDHDG_ALL" : text("tag ", tag); }

constexpr const char *tag_them =
    "an array reaches tagged facets only, so tag them first, as sdhdg_tag_between does";

[[noreturn]] void refuse_length(const Setting &setting, Index count, Index applicable) {
  fail(SDHDG_ERROR_ARGUMENT, setting.quantity->name, " on ", tag_text(setting.tag), " has count ",
       setting.rows, ", but there are ", count,
       setting.quantity->on_cells() ? " cells" : " tagged facets",
       applicable == count
           ? ""
           : text(", of them ", applicable, " ", support_name(setting.quantity->support)),
       applicable == 0 && !setting.quantity->on_cells() ? text("; ", tag_them) : "");
}

/// What has changed since a setting was made.
struct Since {
  bool tagging = false;  // which facets have its tag, or their order
  bool regions = false;
};

/// Walks the `count` places with a setting's tag. An array has a row for each of them, or for each
/// that the quantity applies to, so it is refused once those are others.
template <class Applies, class Describe>
bool visit_rows(const Setting &setting, Id count, Since changed, const Applies &applies,
                const Describe &describe, FunctionRef<void(const Covered &)> visit) {
  Id applicable = 0;
  for (Id i = 0; i < count; ++i) applicable += applies(i) ? 1 : 0;
  const bool is_short = setting.rows != count;
  if (is_array(setting) && (changed.tagging || (changed.regions && is_short && setting.applied))) {
    if (applicable == 0) return false;
    fail(SDHDG_ERROR_STATE, "the array of ", setting.quantity->name, " on ", tag_text(setting.tag),
         " was for other places, since the facet tags or the regions have changed; set it again, "
         "or call sdhdg_unset");
  }
  if (is_array(setting) && is_short && setting.rows != applicable)
    refuse_length(setting, count, applicable);
  for (Id i = 0, visited = 0; i < count; ++i) {
    if (!applies(i)) continue;
    Covered covered = describe(i);
    if (is_array(setting)) covered.entry = setting.rows == count ? i : visited++;
    visit(covered);
  }
  return applicable > 0;
}

}  // namespace

void refuse_misplaced(const Setting &setting, const char *remedy) {
  fail(SDHDG_ERROR_ARGUMENT, setting.quantity->name, " applies to ",
       support_name(setting.quantity->support),
       setting.quantity->slot == Slot::resistance ? " or to faces between Darcy cells" : "",
       ", and tag ", setting.tag, " has none; check the tag and the regions", remedy);
}

Id Problem::cell_count_with(int tag) const {
  if (tag == SDHDG_ALL) return mesh().cell_count();
  const auto tagged = cells_with_tag_.find(tag);
  return tagged == cells_with_tag_.end() ? 0 : count_of(tagged->second);
}

bool Problem::visit_cells(const Setting &setting, FunctionRef<void(const Covered &)> visit) const {
  const Domain &regions = *domain();
  const Mesh &cells = regions.mesh;
  const auto tagged = cells_with_tag_.find(setting.tag);
  const auto cell = [&](Id i) { return setting.tag == SDHDG_ALL ? i : tagged->second[i]; };
  const Support support = setting.quantity->support;
  return visit_rows(
      setting, cell_count_with(setting.tag), {false, regions_revision_ > setting.serial},
      [&](Id i) {
        return support == Support::cells || regions.is_stokes(cells.cell_simplices[cell(i)]) ==
                                                (support == Support::stokes_cells);
      },
      [&](Id i) {
        return Covered{cell(i), 0, cells.cell_number(cell(i))};
      },
      visit);
}

bool Problem::tag_reaches(int facet_tag, FacetPlace place) const {
  const Domain &regions = *domain();
  return communicator_.any(std::ranges::any_of(facet_tags_.with_tag(facet_tag), [&](Id position) {
    return regions.facet_place[regions.mesh.face_facets[facet_tags_.all()[position].face][0]] ==
           place;
  }));
}

/// A resistance lies between Darcy cells only on a tag of its own, since in version 1.0 a tag
/// that runs on beyond the interface means the interface alone.
FacetPlace Problem::place_of(const Setting &setting) const {
  if (setting.quantity->support == Support::stokes_boundary) return FacetPlace::stokes_boundary;
  if (setting.quantity->support == Support::darcy_boundary) return FacetPlace::darcy_boundary;
  const bool is_barrier = setting.quantity->slot == Slot::resistance && setting.tag != SDHDG_ALL &&
                          !setting.was_on_interface &&
                          !tag_reaches(setting.tag, FacetPlace::interface);
  return is_barrier ? FacetPlace::darcy_interior : FacetPlace::interface;
}

bool Problem::visit_faces(const Setting &setting, FunctionRef<void(const Covered &)> visit) const {
  const Domain &regions = *domain();
  const FacetPlace place = place_of(setting);
  const auto is_place = [&](Id facet) {
    if (setting.quantity->support == Support::boundary)
      return regions.facet_place[facet] > FacetPlace::interface;
    return regions.facet_place[facet] == place ||
           (setting.quantity->support == Support::stokes_rim &&
            regions.facet_place[facet] == FacetPlace::stokes_boundary);
  };
  bool found = false;
  if (setting.tag == SDHDG_ALL && !is_array(setting)) {
    // The tagged faces follow, and replace these visits with their own entities.
    for (const Id facet : regions.rim_facets) {
      if (!is_place(facet)) continue;
      visit({regions.mesh.facet_face[facet], 0, none});
      found = true;
    }
  }
  const std::span<const Id> positions = facet_tags_.with_tag(setting.tag);
  const auto tagged = [&](Id i) -> const TaggedFace & { return facet_tags_.all()[positions[i]]; };
  const auto applies = [&](Id i) { return is_place(regions.mesh.face_facets[tagged(i).face][0]); };
  const auto describe = [&](Id i) { return Covered{tagged(i).face, 0, tagged(i).number}; };
  const auto retagged = tag_revisions_.find(setting.tag);
  const Since changed{retagged != tag_revisions_.end() && retagged->second > setting.serial,
                      regions_revision_ > setting.serial};
  return visit_rows(setting, count_of(positions), changed, applies, describe, visit) || found;
}

bool Problem::for_each_covered(const Setting &setting,
                               FunctionRef<void(const Covered &)> visit) const {
  if (setting.quantity->on_cells()) return communicator_.any(visit_cells(setting, visit));
  if (communicator_.any(visit_faces(setting, visit))) return true;
  if (setting.tag != SDHDG_ALL || !is_array(setting)) return false;
  const Setting constant{
      setting.quantity, SDHDG_ALL, setting.components, Setting::Form::constant, {}};
  if (!communicator_.any(visit_faces(constant, [](const Covered &) {}))) return false;
  fail(SDHDG_ERROR_ARGUMENT, "the array of ", setting.quantity->name, " on SDHDG_ALL applies to ",
       support_name(setting.quantity->support), ", and none of them has a tag; ", tag_them);
}

/// What cannot be checked before every cell has a region is checked by the solve.
void Problem::check_values(Setting &setting, std::span<const double> values) const {
  const Quantity &quantity = *setting.quantity;
  const auto check_row = [&](Index entry) {
    const auto value = row(values, entry, setting.components);
    const char *fault = quantity.fault(value, part_->mesh.dim);
    if (fault == nullptr) return;
    fail(SDHDG_ERROR_DATA, quantity.name, " on ", tag_text(setting.tag), " is ", values_text(value),
         is_array(setting) ? text(" in entry ", entry + options_.index_base) : "", "; it ", fault);
  };
  if (setting.form == Setting::Form::constant) check_row(0);
  if (!has_all_regions()) {
    const Index places = quantity.on_cells() ? cell_count_with(setting.tag)
                                             : std::ssize(facet_tags_.with_tag(setting.tag));
    if (!is_array(setting)) return;
    const bool covers_all = quantity.support == Support::cells;
    if (setting.rows > places || (covers_all && setting.rows < places))
      refuse_length(setting, places, places);
    if (!covers_all) return;
    for (Index entry = 0; entry < places; ++entry) check_row(entry);
    return;
  }
  setting.was_on_interface =
      quantity.slot == Slot::resistance && tag_reaches(setting.tag, FacetPlace::interface);
  if (is_array(setting) && quantity.slot == Slot::conductivity) {
    for (Index entry = 0; entry < setting.rows; ++entry) {
      setting.is_placeholder.push_back(values[entry * setting.components] == 0);
    }
  }
  setting.applied = for_each_covered(setting, [&](const Covered &covered) {
    if (is_array(setting)) check_row(covered.entry);
    if (!setting.is_placeholder.empty()) setting.is_placeholder[covered.entry] = false;
  });
  if (!setting.applied && setting.tag != SDHDG_ALL) refuse_misplaced(setting);
}

void Problem::set(Setting setting, std::span<const double> values) {
  const Quantity &quantity = *setting.quantity;
  quantity.on_cells() ? check_cell_tag(setting.tag) : check_facet_tag(setting.tag);
  communicator_.require_same(128.0 * setting.tag + quantity.id, "the quantity or the tag");
  if (quantity.is_flow_rate() && setting.form != Setting::Form::constant) {
    fail(SDHDG_ERROR_ARGUMENT, quantity.name, " is one number for a tag; use sdhdg_set_constant");
  }
  setting.rows = std::ssize(values) / setting.components;
  setting.serial = revision_ + 1;
  check_values(setting, values);
  setting.values.swap(spare_values_);
  setting.values.assign(values.begin(), values.end());
  if (quantity.is_flow_rate()) communicator_.require_same(values[0], "the flow rate");
  // An array on SDHDG_ALL reaches tagged facets only, so an earlier constant may still show.
  const bool covers_all = quantity.on_cells() || setting.tag != SDHDG_ALL || !is_array(setting);
  const auto is_replaced = [&](const Setting &other) {
    return other.quantity == &quantity && other.tag == setting.tag &&
           (covers_all || is_array(other));
  };
  communicator_.agree();

  // Covers point into the slot, so its revision rises before anything moves.
  slot_revisions_[static_cast<int>(quantity.slot)] = ++revision_;
  auto &slot = settings_[static_cast<int>(quantity.slot)];
  if (const auto old = std::ranges::find_if(slot, is_replaced); old != slot.end())
    spare_values_.swap(old->values);
  std::erase_if(slot, is_replaced);
  slot.push_back(std::move(setting));
}

void Problem::renew_coefficients(Index since) noexcept {
  for (const Slot slot : {Slot::viscosity, Slot::conductivity, Slot::density, Slot::storage,
                          Slot::slip, Slot::resistance, Slot::roughness, Slot::brinkman_drag,
                          Slot::forchheimer, Slot::mixing_length, Slot::canopy_drag}) {
    for (Setting &setting : settings_[static_cast<int>(slot)]) {
      if (setting.form != Setting::Form::callback || setting.serial <= since) continue;
      setting.serial = slot_revisions_[static_cast<int>(slot)] = ++revision_;
    }
  }
}

void Problem::restore(Slot slot, std::vector<Setting> settings) noexcept {
  settings_[static_cast<int>(slot)] = std::move(settings);
  slot_revisions_[static_cast<int>(slot)] = ++revision_;
}

void Problem::unset(int quantity_id, int tag) {
  const Quantity &quantity = find_quantity(quantity_id);
  (void)part();
  communicator_.require_same(128.0 * tag + quantity.id, "the quantity or the tag");
  const auto removed =
      std::erase_if(settings_[static_cast<int>(quantity.slot)], [&](const Setting &s) {
        return s.quantity == &quantity && (tag == SDHDG_ALL || s.tag == tag);
      });
  if (removed == 0 && tag != SDHDG_ALL) {
    fail(SDHDG_ERROR_ARGUMENT, quantity.name, " is not set on tag ", tag);
  }
  slot_revisions_[static_cast<int>(quantity.slot)] = ++revision_;
}

}  // namespace sdhdg
