// What the host has said: mesh, tags, regions, data and wells.
#pragma once

#include "core/function_ref.hpp"
#include "core/host.hpp"
#include "mesh/facet_tags.hpp"
#include "problem/domain.hpp"
#include "problem/options.hpp"
#include "problem/quantity.hpp"
#include "problem/seams.hpp"
#include "problem/wells.hpp"

namespace sdhdg {

/// One call of sdhdg_set_constant, sdhdg_set_array or sdhdg_set_callback.
struct Setting {
  enum class Form { constant, array, callback };

  const Quantity *quantity = nullptr;
  int tag = 0;
  int components = 0;
  Form form = Form::constant;
  std::vector<double> values;  // [rows][components]
  Index rows = 0;
  sdhdg_callback callback = nullptr;
  void *user = nullptr;
  Index serial = 0;               // the revision that made it
  bool applied = false;           // it was known to apply somewhere when it was set
  bool was_on_interface = false;  // when it was set
  /// [row], or empty: a permeability of zero that stood for a Stokes cell, and so meant nothing.
  std::vector<bool> is_placeholder{};
};

/// A cell or a face that a setting covers.
struct Covered {
  Id place;      // the cell or face
  Id entry;      // its row in the setting's values
  Index entity;  // the host's index from 0, or `none` for a face with no tag
};

/// Refuses a setting whose tag has no place where it applies.
[[noreturn]] void refuse_misplaced(const Setting &setting, const char *remedy = "");

/// Every setter is collective, checks its arguments first and changes nothing if it throws.
class Problem {
 public:
  Problem(const Communicator &communicator, const Options &options)
      : communicator_(communicator), options_(options) {}

  /// Takes a whole mesh, which on several ranks is the root's and is partitioned.
  void set_whole_mesh(TaggedMeshInput input, const Reporter &reporter);
  /// Likewise, once it is built.
  void set_whole_mesh(TaggedMesh built, const Reporter &reporter);
  /// Takes this rank's part, with vertex_numbers.
  void set_mesh_part(MeshInput input, const Reporter &reporter);
  void tag_facets(const FacetInput &facets);
  /// Tags this rank's faces by their indices.
  void tag_faces(std::span<const FaceTag> faces);
  void tag_between(int first_cell_tag, int second_cell_tag, int facet_tag);
  void set_region(int cell_tag, int region);
  /// With `none` for the second tag, it parts the first from its partners.
  void set_periodic(int first_tag, int second_tag);
  /// The values are copied into the setting.
  void set(Setting setting, std::span<const double> values);
  /// Has the coefficients' callbacks that were set after a revision read again.
  void renew_coefficients(Index since) noexcept;
  /// Puts back what settings() returned earlier.
  void restore(Slot slot, std::vector<Setting> settings) noexcept;
  void unset(int quantity_id, int tag);
  void set_well(int number, std::span<const Vec3> points);
  void set_well_rate(int number, double rate);
  void set_well_pressure(int number, double pressure);
  void set_well_bore(int number, double radius, double skin);

  [[nodiscard]] bool has_mesh() const { return part_ != nullptr; }
  /// Whether the library partitioned the mesh, so that only the root's facets are read.
  [[nodiscard]] bool is_partitioned() const { return partitioned_; }
  /// Refuses if there is no mesh.
  [[nodiscard]] const MeshPart &part() const;
  [[nodiscard]] const Mesh &mesh() const { return part().mesh; }
  [[nodiscard]] const Options &options() const { return options_; }
  [[nodiscard]] const FacetTags &facet_tags() const { return facet_tags_; }
  [[nodiscard]] const Seams &seams() const { return seams_; }
  [[nodiscard]] const TagNames &names() const { return names_; }
  /// SDHDG_STOKES, SDHDG_DARCY, or 0 if the cell's tag has no region yet.
  [[nodiscard]] int region_of(Id cell) const;
  /// Refuses a cell tag with no region. Collective after a change of regions.
  [[nodiscard]] const std::shared_ptr<const Domain> &domain() const;

  /// Refuse a tag that no rank has, and list those in use. SDHDG_ALL passes.
  void check_cell_tag(int tag) const;
  void check_facet_tag(int tag) const;

  /// The settings of a slot, earliest first.
  [[nodiscard]] const std::vector<Setting> &settings(Slot slot) const {
    return settings_[static_cast<int>(slot)];
  }
  /// Visits this rank's places where a setting applies, and returns whether any rank has one.
  /// Refuses an array of the wrong length. Collective.
  bool for_each_covered(const Setting &setting, FunctionRef<void(const Covered &)> visit) const;
  /// Whether any rank has a face of the tag in that place. Collective.
  [[nodiscard]] bool tag_reaches(int facet_tag, FacetPlace place) const;
  [[nodiscard]] const std::map<int, Well> &wells() const { return wells_; }

  /// Rises with every change.
  [[nodiscard]] Index revision() const { return revision_; }
  /// The revision at which the mesh, the facet tags or the regions last changed.
  [[nodiscard]] Index layout_revision() const { return layout_revision_; }
  /// The revision at which a well was last placed, removed or given a bore.
  [[nodiscard]] Index well_revision() const { return well_revision_; }
  /// The revision at which a slot's settings last changed.
  [[nodiscard]] Index slot_revision(Slot slot) const {
    return slot_revisions_[static_cast<int>(slot)];
  }

 private:
  /// `finish` completes the new problem, and may still refuse it.
  void install(Mesh built, bool partitioned, FunctionRef<void(Problem &next)> finish);
  /// Installs the root's mesh.
  void install_whole(Mesh built, FunctionRef<void(Problem &next)> finish);
  /// Tags the root's faces, by their indices in the whole mesh.
  void tag_faces_of_whole(std::vector<FaceTag> on_root);
  void add_tags(std::span<const TaggedFace> faces, bool keep_numbers);
  Well &existing_well(int number);
  [[nodiscard]] bool has_all_regions() const;
  [[nodiscard]] Id cell_count_with(int tag) const;
  void check_values(Setting &setting, std::span<const double> values) const;
  bool visit_cells(const Setting &setting, FunctionRef<void(const Covered &)> visit) const;
  [[nodiscard]] FacetPlace place_of(const Setting &setting) const;
  bool visit_faces(const Setting &setting, FunctionRef<void(const Covered &)> visit) const;

  const Communicator &communicator_;
  const Options &options_;
  std::shared_ptr<const MeshPart> part_;
  bool partitioned_ = false;
  std::map<int, std::vector<Id>> cells_with_tag_;
  FacetTags facet_tags_;
  std::vector<int> facet_tags_in_use_;  // on any rank
  Index tagged_in_whole_ = 0;           // facets tagged so far on a partitioned mesh
  TagNames names_;
  Seams seams_;
  std::map<int, int> regions_;
  mutable std::shared_ptr<const Domain> domain_;
  std::array<std::vector<Setting>, slot_count> settings_;
  std::vector<double> spare_values_;  // a replaced setting's memory, for the next one
  std::map<int, Well> wells_;
  Index revision_ = 0;
  Index layout_revision_ = 0;
  Index regions_revision_ = 0;
  std::map<int, Index> tag_revisions_;  // when each facet tag's list last changed
  Index well_revision_ = 0;
  std::array<Index, slot_count> slot_revisions_{};
};

}  // namespace sdhdg
