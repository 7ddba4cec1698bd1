// The mesh, its tags and its regions. Settings and wells are in problem_data.cpp.
#include "problem/problem.hpp"

#include <cstring>

#include "mesh/partition.hpp"
#include "mesh/shapes.hpp"

namespace sdhdg {
namespace {

void check_tag(int tag, const std::vector<int> &in_use, const char *kind, const char *remedy) {
  if (tag == SDHDG_ALL || std::binary_search(in_use.begin(), in_use.end(), tag)) return;
  constexpr std::size_t most_listed = 20;
  std::string list;
  for (std::size_t i = 0; i < std::min(in_use.size(), most_listed); ++i) {
    list += text(i == 0 ? text("the ", kind, " tags are ") : ", ", in_use[i]);
  }
  fail(SDHDG_ERROR_ARGUMENT, "no ", kind, " has tag ", tag, "; ", in_use.empty() ? remedy : list,
       in_use.size() > most_listed ? ", ..." : "");
}

/// Hands the root's facets to the ranks that have them, numbered as in the root's list.
std::vector<TaggedFace> find_scattered_faces(const MeshPart &part, const FacetInput &on_root,
                                             Index first_number, int index_base) {
  const Communicator &ranks = part.communicator;
  const FacetInput nothing;
  const FacetInput &given = ranks.is_root() ? on_root : nothing;
  const FacetInput all{ranks.all_gather(given.vertices), ranks.all_gather(given.tags)};
  FacetInput own;
  std::vector<Index> numbers;
  std::vector<double> holders(all.tags.size());
  for (Id i = 0; i < count_of(all.tags); ++i) {
    if (find_face(part.mesh, all.vertices[i]).face == none) continue;
    own.vertices.push_back(all.vertices[i]);
    own.tags.push_back(all.tags[i]);
    numbers.push_back(first_number + i);
    holders[i] = 1;
  }
  ranks.reduce(holders, Reduction::sum);
  if (const auto lost = std::find(holders.begin(), holders.end(), 0); lost != holders.end()) {
    fail(SDHDG_ERROR_MESH, "facet ", lost - holders.begin() + index_base,
         " is not a face of any cell; ",
         given.remedy.empty() ? "check its vertices and the option index_base" : given.remedy);
  }
  std::vector<TaggedFace> faces = find_tagged_faces(part.mesh, own, index_base);
  for (TaggedFace &face : faces) face.number = numbers[face.number];
  return faces;
}

Mesh build_and_warn(MeshInput input, const Reporter &reporter) {
  const Id given = count_of(input.cell_tags);
  Mesh mesh = build_mesh(std::move(input));
  if (mesh.cell_count() < given) reporter.warn(dropped_cells_text(given - mesh.cell_count()));
  return mesh;
}

/// Gives all ranks the root's names.
void share_names(const Communicator &communicator, TagNames &all_names) {
  for (auto *names : {&all_names.cells, &all_names.facets}) {
    std::vector<char> letters;
    std::vector<int> tags;
    for (const auto &[name, tag] : *names) {
      letters.insert(letters.end(), name.c_str(), name.c_str() + std::strlen(name.c_str()) + 1);
      tags.push_back(tag);
    }
    letters = communicator.all_gather(std::move(letters));
    const char *name = letters.data();
    for (const int tag : communicator.all_gather(std::move(tags))) {
      (*names)[name] = tag;
      name += std::strlen(name) + 1;
    }
  }
}

}  // namespace

void Problem::set_whole_mesh(TaggedMeshInput input, const Reporter &reporter) {
  if (communicator_.size() > 1) share_names(communicator_, input.names);
  input.mesh.index_base = options_.index_base;
  input.mesh.has_pinches = has_collapsed_edges(input.mesh);
  install_whole(
      communicator_.is_root() ? build_and_warn(std::move(input.mesh), reporter) : Mesh{},
      [&](Problem &next) {
        next.tag_facets(input.facets);
        next.names_ = std::move(input.names);
        if (!communicator_.is_root()) input.periodic_links.clear();
        const Index alone = next.seams_.join(next.part(), input.periodic_links);
        if (alone == 0) return;
        reporter.warn(text(
            alone,
            " facets on the periodic sides have no partner, so each is a boundary; mesh the two "
            "sides alike, with triangles where their vertices are not numbered in the same order"));
      });
}

void Problem::set_whole_mesh(TaggedMesh built, const Reporter &reporter) {
  for (const std::string &warning : built.warnings) reporter.warn(warning);
  install_whole(std::move(built.mesh),
                [&](Problem &next) { next.tag_faces_of_whole(std::move(built.face_tags)); });
}

void Problem::set_mesh_part(MeshInput input, const Reporter &reporter) {
  const bool has_pinches = input.has_pinches = communicator_.any(has_collapsed_edges(input));
  install(build_and_warn(std::move(input), reporter), false, [&](Problem &next) {
    if (has_pinches) next.part().check_shared_faces(options_.index_base);
  });
}

void Problem::install_whole(Mesh built, FunctionRef<void(Problem &next)> finish) {
  if (communicator_.is_root() && built.cell_count() == 0)
    fail(SDHDG_ERROR_MESH, "the mesh has no cells with any volume");
  const bool partitioned = communicator_.size() > 1;
  if (partitioned) built = scatter_mesh(communicator_, std::move(built), options_.index_base);
  install(std::move(built), partitioned, finish);
}

void Problem::install(Mesh built, bool partitioned, FunctionRef<void(Problem &next)> finish) {
  Problem next(communicator_, options_);
  next.part_ = std::make_shared<const MeshPart>(communicator_, std::move(built), options_);
  next.partitioned_ = partitioned;
  finish(next);
  const Mesh &new_mesh = next.mesh();
  for (Id cell = 0; cell < new_mesh.cell_count(); ++cell) {
    next.cells_with_tag_[new_mesh.cell_tags[cell]].push_back(cell);
  }
  communicator_.agree();

  domain_.reset();
  part_ = std::move(next.part_);
  partitioned_ = partitioned;
  cells_with_tag_ = std::move(next.cells_with_tag_);
  facet_tags_ = std::move(next.facet_tags_);
  facet_tags_in_use_ = std::move(next.facet_tags_in_use_);
  tagged_in_whole_ = next.tagged_in_whole_;
  names_ = std::move(next.names_);
  seams_ = std::move(next.seams_);
  regions_.clear();
  settings_ = {};
  wells_.clear();
  layout_revision_ = ++revision_;
}

void Problem::tag_facets(const FacetInput &facets) {
  if (!partitioned_) return add_tags(find_tagged_faces(mesh(), facets, options_.index_base), false);
  const double count = communicator_.sum(communicator_.is_root() ? count_of(facets.tags) : 0);
  add_tags(find_scattered_faces(part(), facets, tagged_in_whole_, options_.index_base), true);
  tagged_in_whole_ += static_cast<Index>(count);
}

void Problem::tag_faces(std::span<const FaceTag> faces) {
  std::vector<TaggedFace> tagged;
  tagged.reserve(faces.size());
  for (const auto &[index, tag] : faces) {
    const Id face = static_cast<Id>(index);
    tagged.push_back({face, tag, part().whole_direction(face), none});
  }
  add_tags(tagged, partitioned_);
}

void Problem::tag_faces_of_whole(std::vector<FaceTag> on_root) {
  if (!partitioned_) return tag_faces(on_root);
  const std::vector<FaceTag> all = communicator_.all_gather(std::move(on_root));
  const std::vector<Index> &numbers = mesh().face_numbers;
  std::vector<TaggedFace> own;
  for (Index i = 0; i < std::ssize(all); ++i) {
    const auto found = std::ranges::lower_bound(numbers, all[i].face);
    if (found == numbers.end() || *found != all[i].face) continue;
    const Id face = static_cast<Id>(found - numbers.begin());
    own.push_back({face, all[i].tag, part().whole_direction(face), i});
  }
  add_tags(own, true);
  tagged_in_whole_ = std::ssize(all);
}

void Problem::tag_between(int first_cell_tag, int second_cell_tag, int facet_tag) {
  check_cell_tag(first_cell_tag);
  check_cell_tag(second_cell_tag);
  if (first_cell_tag < 0 || second_cell_tag < 0 || first_cell_tag == second_cell_tag) {
    fail(SDHDG_ERROR_ARGUMENT, "the cell tags are ", first_cell_tag, " and ", second_cell_tag,
         "; they must be two different tags");
  }
  if (facet_tag < 0)
    fail(SDHDG_ERROR_ARGUMENT, "facet_tag is ", facet_tag, "; it must be 0 or more");
  const Mesh &cells = mesh();
  std::vector<int> tag_behind(cells.face_count(), none);
  for (const auto &[facet, tag] : part_->remote_cell_tags())
    tag_behind[cells.facet_face[facet]] = tag;
  std::vector<TaggedFace> faces;
  for (Id face = 0; face < cells.face_count(); ++face) {
    const auto [first, second] = cells.face_cells[face];
    const std::pair tags(cells.cell_tags[first],
                         second == none ? tag_behind[face] : cells.cell_tags[second]);
    if (tags == std::pair(first_cell_tag, second_cell_tag))
      faces.push_back({face, facet_tag, 1, none});
    if (tags == std::pair(second_cell_tag, first_cell_tag))
      faces.push_back({face, facet_tag, -1, none});
  }
  if (!communicator_.any(!faces.empty())) {
    fail(SDHDG_ERROR_ARGUMENT, "no face lies between cells with tags ", first_cell_tag, " and ",
         second_cell_tag);
  }
  add_tags(faces, partitioned_);
}

void Problem::add_tags(std::span<const TaggedFace> faces, bool keep_numbers) {
  FacetTags next = facet_tags_;
  next.add(faces, keep_numbers);
  std::vector<int> in_use = tags_on_all_ranks(communicator_, next.tags());
  std::map<int, Index> revisions = tag_revisions_;
  const auto same_face = [&](Id a, Id b) {
    return facet_tags_.all()[a].face == next.all()[b].face;
  };
  std::vector<int> tags = in_use;
  tags.insert(tags.end(), facet_tags_in_use_.begin(), facet_tags_in_use_.end());
  tags.push_back(SDHDG_ALL);
  for (const int tag : tags) {
    if (!std::ranges::equal(facet_tags_.with_tag(tag), next.with_tag(tag), same_face))
      revisions[tag] = revision_ + 1;
  }
  communicator_.agree();
  tag_revisions_ = std::move(revisions);
  facet_tags_ = std::move(next);
  facet_tags_in_use_ = std::move(in_use);
  layout_revision_ = ++revision_;
}

void Problem::set_region(int cell_tag, int region) {
  check_cell_tag(cell_tag);
  if (region != SDHDG_STOKES && region != SDHDG_DARCY) {
    fail(SDHDG_ERROR_ARGUMENT, "region is ", region, "; it must be SDHDG_STOKES or SDHDG_DARCY");
  }
  communicator_.require_same(4.0 * cell_tag + region, "the tag or the region");
  const std::span<const int> tags = cell_tag == SDHDG_ALL ? std::span<const int>(part_->cell_tags)
                                                          : std::span<const int>(&cell_tag, 1);
  for (const int tag : tags) {
    int &assigned = regions_[tag];
    if (assigned == region) continue;
    assigned = region;
    domain_.reset();
    regions_revision_ = layout_revision_ = ++revision_;
  }
}

void Problem::set_periodic(int first_tag, int second_tag) {
  check_facet_tag(first_tag);
  check_facet_tag(second_tag);
  for (const int tag : {first_tag, second_tag}) communicator_.require_same(tag, "the tags");
  if (second_tag != none && (first_tag == second_tag || first_tag == SDHDG_ALL)) {
    fail(SDHDG_ERROR_ARGUMENT, "the facet tags are ", first_tag, " and ", second_tag,
         "; they must be two different tags");
  }
  Seams next = seams_;
  if (second_tag == none) {
    next.remove(part(), facet_tags_, first_tag);
  } else {
    next.join(part(), facet_tags_, first_tag, second_tag);
  }
  communicator_.agree();
  seams_ = std::move(next);
  layout_revision_ = ++revision_;
  if (second_tag == none) return;
  std::erase_if(settings_[static_cast<int>(Slot::boundary)], [&](const Setting &setting) {
    return setting.tag == first_tag || setting.tag == second_tag;
  });
}

const MeshPart &Problem::part() const {
  if (!part_) {
    fail(SDHDG_ERROR_STATE, "there is no mesh; call sdhdg_set_mesh or sdhdg_read_gmsh first");
  }
  return *part_;
}

int Problem::region_of(Id cell) const {
  const auto found = regions_.find(mesh().cell_tags[cell]);
  return found == regions_.end() ? 0 : found->second;
}

bool Problem::has_all_regions() const { return regions_.size() == part().cell_tags.size(); }

const std::shared_ptr<const Domain> &Problem::domain() const {
  if (domain_) return domain_;
  for (const int tag : part().cell_tags) {
    if (regions_.contains(tag)) continue;
    fail(SDHDG_ERROR_STATE, "cell tag ", tag,
         " has no region; call sdhdg_set_region for it with SDHDG_STOKES or SDHDG_DARCY");
  }
  auto built = std::make_shared<const Domain>(part_, regions_);
  communicator_.agree();
  domain_ = std::move(built);
  return domain_;
}

void Problem::check_cell_tag(int tag) const { check_tag(tag, part().cell_tags, "cell", ""); }

void Problem::check_facet_tag(int tag) const {
  (void)part();
  check_tag(tag, facet_tags_in_use_, "facet", "call sdhdg_tag_facets first");
}

}  // namespace sdhdg
