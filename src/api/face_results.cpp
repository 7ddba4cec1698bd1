// The C calls for results on faces and tagged facets.
#include <algorithm>

#include "api/arguments.hpp"
#include "api/call.hpp"
#include "results/faces.hpp"
#include "results/fields.hpp"

using namespace sdhdg;
using namespace sdhdg::api;

namespace {

std::vector<TaggedFace> tagged_faces(const Solver &model, int tag) {
  model.problem().check_facet_tag(tag);
  return faces_with_tag(model.problem().facet_tags(), tag);
}

/// The faces of a tag, for an output with `count` rows.
std::vector<TaggedFace> tagged_faces(const Solver &model, int tag, Index count) {
  std::vector<TaggedFace> faces = tagged_faces(model, tag);
  check_length(count, count_of(faces),
               tag == SDHDG_ALL ? "tagged facets" : text("facets with tag ", tag));
  return faces;
}

/// The faces that a total runs over.
std::vector<TaggedFace> summed_faces(const Solver &model, int tag) {
  return tag == SDHDG_ALL ? boundary_faces(*model.solution().domain) : tagged_faces(model, tag);
}

std::string facet_text(const Solver &model, const TaggedFace &tagged) {
  const Mesh &mesh = model.problem().mesh();
  return text("facet ", tagged.number + model.options().index_base, " with tag ", tagged.tag,
              ", at ", point_text(face_geometry(mesh, tagged.face).centroid, mesh.dim), ",");
}

void check_on_rim(const Solver &model, std::span<const TaggedFace> faces) {
  const Domain &domain = *model.solution().domain;
  for (const TaggedFace &tagged : faces) {
    if (is_rim(face_place(domain, tagged.face))) continue;
    fail(SDHDG_ERROR_ARGUMENT, facet_text(model, tagged),
         " lies inside a region; use a tag whose facets are all on the boundary or the interface");
  }
}

void read_rim_means(const Solver &model, std::vector<double> Solution::*values, int tag,
                    Index count, double *output, const char *name) {
  const Solution &solution = model.solution();
  const auto faces = tagged_faces(model, tag, count);
  const auto means = required_array(output, count, solution.dim(), name);
  check_on_rim(model, faces);
  for (Index i = 0; i < count; ++i) {
    store_row(means, i, solution.dim(),
              rim_mean(*solution.domain, solution.*values, faces[i].face));
  }
}

FoundFace find_listed_face(const Mesh &mesh, std::span<const Index> listed, Index i, int base) {
  std::array<Index, 4> vertices = {none, none, none, none};
  std::size_t size = 0;
  for (; size < listed.size() && listed[size] >= base; ++size) vertices[size] = listed[size] - base;
  const bool padded =
      std::ranges::all_of(listed.subspan(size), [](Index vertex) { return vertex == SDHDG_NONE; });
  const FoundFace found = padded ? find_face(mesh, vertices) : FoundFace{};
  if (found.face == none) {
    std::string numbers;
    for (const Index vertex : listed) numbers += text(" ", vertex);
    fail(SDHDG_ERROR_ARGUMENT, "row ", i + base, " of faces, with vertices", numbers,
         ", is not a face of the mesh; check it, and the option index_base, which is ", base);
  }
  return found;
}

}  // namespace

int sdhdg_get_face_flux(const sdhdg_solver *solver, sdhdg_index count, double *flux) {
  return local_call(solver, "sdhdg_get_face_flux", [&] {
    const Solution &solution = solver->model.solution();
    check_length(count, solution.domain->mesh.face_count(), "faces");
    const auto output = required_array(flux, count, 1, "flux");
    for (Id face = 0; face < count; ++face)
      output[face] = solution.domain->mesh.face_direction(face) * face_flux(solution, face);
  });
}

int sdhdg_get_listed_flux(const sdhdg_solver *solver, sdhdg_index count, int width,
                          const sdhdg_index *faces, double *flux) {
  return local_call(solver, "sdhdg_get_listed_flux", [&] {
    const Solution &solution = solver->model.solution();
    check_count(count, "count");
    if (width < solution.dim() || width > 4) {
      fail(SDHDG_ERROR_ARGUMENT, "width is ", width, "; it must be from ", solution.dim(), " to 4");
    }
    const auto listed = required_array(faces, count, width, "faces");
    const auto output = required_array(flux, count, 1, "flux");
    std::vector<double> fluxes(count);
    for (Index i = 0; i < count; ++i) {
      const FoundFace found = find_listed_face(solution.domain->mesh, row(listed, i, width), i,
                                               solver->model.options().index_base);
      fluxes[i] = found.orientation * face_flux(solution, found.face);
    }
    std::ranges::copy(fluxes, output.begin());
  });
}

int sdhdg_get_total_flux(const sdhdg_solver *solver, int facet_tag, double *flux) {
  return collective_call(solver, "sdhdg_get_total_flux", [&] {
    double &result = required(flux, "flux");
    const Solution &solution = solver->model.solution();
    result = total_flux(solution, summed_faces(solver->model, facet_tag));
  });
}

int sdhdg_get_facet_flux(const sdhdg_solver *solver, int facet_tag, sdhdg_index count,
                         double *flux) {
  return local_call(solver, "sdhdg_get_facet_flux", [&] {
    const Solution &solution = solver->model.solution();
    const auto faces = tagged_faces(solver->model, facet_tag, count);
    const auto output = required_array(flux, count, 1, "flux");
    for (Index i = 0; i < count; ++i) output[i] = tagged_flux(solution, faces[i]);
  });
}

int sdhdg_get_facet_pressure(const sdhdg_solver *solver, int facet_tag, int region,
                             sdhdg_index count, double *pressure) {
  return local_call(solver, "sdhdg_get_facet_pressure", [&] {
    check_region(region);
    const Solution &solution = solver->model.solution();
    const auto faces = tagged_faces(solver->model, facet_tag, count);
    const auto output = required_array(pressure, count, 1, "pressure");
    for (const TaggedFace &tagged : faces) {
      if (touches(face_place(*solution.domain, tagged.face), region)) continue;
      fail(SDHDG_ERROR_ARGUMENT, facet_text(solver->model, tagged), " has no ", region_name(region),
           " side; pass the other region or SDHDG_ALL");
    }
    for (Index i = 0; i < count; ++i) output[i] = face_pressure(solution, faces[i].face, region);
  });
}

int sdhdg_get_facet_traction(const sdhdg_solver *solver, int facet_tag, sdhdg_index count,
                             double *traction) {
  return local_call(solver, "sdhdg_get_facet_traction", [&] {
    read_rim_means(solver->model, &Solution::rim_traction, facet_tag, count, traction, "traction");
  });
}

int sdhdg_get_facet_slip(const sdhdg_solver *solver, int facet_tag, sdhdg_index count,
                         double *velocity) {
  return local_call(solver, "sdhdg_get_facet_slip", [&] {
    read_rim_means(solver->model, &Solution::rim_slip, facet_tag, count, velocity, "velocity");
  });
}

int sdhdg_get_force(const sdhdg_solver *solver, int facet_tag, int components, double *force) {
  return collective_call(solver, "sdhdg_get_force", [&] {
    const Solution &solution = solver->model.solution();
    if (components != solution.dim()) {
      fail(SDHDG_ERROR_ARGUMENT, "components is ", components, ", but the force has ",
           solution.dim());
    }
    const auto output = required_array(force, 1, components, "force");
    const auto faces = summed_faces(solver->model, facet_tag);
    check_on_rim(solver->model, faces);
    store_row(output, 0, components, total_force(solution, faces));
  });
}
