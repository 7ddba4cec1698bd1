// The C calls that tag faces and set regions.
#include <algorithm>
#include <set>

#include "api/arguments.hpp"
#include "api/call.hpp"
#include "api/mesh_input.hpp"

using namespace sdhdg;
using namespace sdhdg::api;

namespace {

void tag_facets(Solver &model, const Rows &facets, const int *facet_tags) {
  const int dim = model.problem().mesh().dim;
  FacetInput input;
  if (model.communicator().is_root() || !model.problem().is_partitioned()) {
    check_count(facets.count, "facet_count");
    check_width(facets.width, dim, 4);
    required_array(facets.data, facets.count, facets.width, "facets");
    const auto tags = required_array(facet_tags, facets.count, 1, "facet_tags");
    input.tags.assign(tags.begin(), tags.end());
    input.vertices.assign(facets.count, {none, none, none, none});
    const int base = model.options().index_base;
    for (Index i = 0; i < facets.count; ++i) {
      std::ranges::transform(facets.vertices(i, base), input.vertices[i].begin(),
                             [base](Index vertex) { return vertex - base; });
    }
  }
  model.problem().tag_facets(input);
}

std::vector<FaceTag> read_face_tags(const Solver &model, std::span<const Index> faces,
                                    std::span<const int> tags) {
  const int base = model.options().index_base;
  const Id face_count = model.problem().mesh().face_count();
  std::vector<FaceTag> tagged;
  std::set<std::pair<Index, int>> listed;
  for (Index i = 0; i < std::ssize(faces); ++i) {
    const auto refuse = [&](const std::string &fault) {
      fail(SDHDG_ERROR_ARGUMENT, "entry ", i + base, " gives face ", faces[i], " the tag ", tags[i],
           "; ", fault);
    };
    if (faces[i] < base || faces[i] - base >= face_count)
      refuse(text("there are ", face_count, " faces, and the option index_base is ", base));
    if (tags[i] < 0) refuse("tags must be 0 or more");
    if (!listed.emplace(faces[i], tags[i]).second) refuse("list a face only once for each tag");
    tagged.push_back({faces[i] - base, tags[i]});
  }
  return tagged;
}

}  // namespace

int sdhdg_tag_facets(sdhdg_solver *solver, sdhdg_index facet_count, const sdhdg_index *facets,
                     const int *facet_tags) {
  return collective_call(solver, "sdhdg_tag_facets", [&] {
    const int dim = solver->model.problem().mesh().dim;
    tag_facets(solver->model, {"facet", facet_count, dim, facets, false}, facet_tags);
  });
}

int sdhdg_tag_mixed_facets(sdhdg_solver *solver, sdhdg_index facet_count, int width,
                           const sdhdg_index *facets, const int *facet_tags) {
  return collective_call(solver, "sdhdg_tag_mixed_facets", [&] {
    tag_facets(solver->model, {"facet", facet_count, width, facets, true}, facet_tags);
  });
}

int sdhdg_tag_faces(sdhdg_solver *solver, sdhdg_index count, const sdhdg_index *faces,
                    const int *facet_tags) {
  return collective_call(solver, "sdhdg_tag_faces", [&] {
    check_count(count, "count");
    solver->model.problem().tag_faces(
        read_face_tags(solver->model, required_array(faces, count, 1, "faces"),
                       required_array(facet_tags, count, 1, "facet_tags")));
  });
}

int sdhdg_tag_between(sdhdg_solver *solver, int first_cell_tag, int second_cell_tag,
                      int facet_tag) {
  return collective_call(solver, "sdhdg_tag_between", [&] {
    solver->model.problem().tag_between(first_cell_tag, second_cell_tag, facet_tag);
  });
}

int sdhdg_set_periodic(sdhdg_solver *solver, int first_facet_tag, int second_facet_tag) {
  return collective_call(solver, "sdhdg_set_periodic", [&] {
    solver->model.problem().set_periodic(first_facet_tag, second_facet_tag);
  });
}

int sdhdg_set_region(sdhdg_solver *solver, int cell_tag, int region) {
  return collective_call(solver, "sdhdg_set_region",
                         [&] { solver->model.problem().set_region(cell_tag, region); });
}
