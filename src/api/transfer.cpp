// The C calls for faces that do not match.
#include "coupling/transfer.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "api/arguments.hpp"
#include "api/call.hpp"

using namespace sdhdg;
using namespace sdhdg::api;

struct sdhdg_transfer {
  Transfer engine;
  mutable CallState state{};
};

namespace {

void read_corners(std::span<const Index> listed, Index face, std::span<const double> coordinates,
                  int dim, int base, std::vector<Vec3> &corners) {
  const Index vertex_count = std::ssize(coordinates) / dim;
  while (!listed.empty() && listed.back() == SDHDG_NONE) listed = listed.first(listed.size() - 1);
  if (count_of(listed) < dim || (dim == 2 && listed.size() > 2)) {
    fail(SDHDG_ERROR_MESH, "face ", face + base, " has ", listed.size(), " vertices; it needs ",
         dim == 2 ? "2" : "3 or more");
  }
  corners.clear();
  for (const Index vertex : listed) {
    if (vertex < base || vertex - base >= vertex_count) {
      fail(SDHDG_ERROR_MESH, "face ", face + base, " has vertex ", vertex, ", but the ",
           vertex_count, " vertices are numbered from ", base, "; check the option index_base");
    }
    corners.push_back(to_vec3(row(coordinates, vertex - base, dim).data(), dim));
  }
}

/// A face that is listed twice would hide as much uncovered area.
void check_listed_once(std::span<const Index> rows, int width, int base) {
  std::map<std::vector<Index>, Index> faces;
  for (Index face = 0; face < std::ssize(rows) / width; ++face) {
    const auto listed = row(rows, face, width);
    std::vector<Index> vertices(listed.begin(), listed.end());
    std::ranges::sort(vertices);
    const auto [first, is_new] = faces.emplace(std::move(vertices), face);
    if (is_new) continue;
    fail(SDHDG_ERROR_MESH, "face ", face + base, " is a duplicate of face ", first->second + base,
         "; list each face once");
  }
}

void check_direction(int direction) {
  if (direction != SDHDG_TO_HOST && direction != SDHDG_FROM_HOST) {
    fail(SDHDG_ERROR_ARGUMENT, "direction is ", direction,
         "; it must be SDHDG_TO_HOST or SDHDG_FROM_HOST");
  }
}

void check_side(const char *name, Index count, Index expected, bool is_host) {
  if (count != expected) {
    fail(SDHDG_ERROR_ARGUMENT, name, " is ", count, ", but there are ", expected,
         is_host ? " faces of the host" : " facets with the tag");
  }
}

using Operation = void (Transfer::*)(int, std::span<const double>, std::span<double>) const;

int carry(const sdhdg_transfer *transfer, const char *name, Operation operation, int direction,
          Index from_count, const double *from, Index to_count, double *to) {
  return local_call(transfer, name, [&] {
    const Transfer &engine = transfer->engine;
    check_direction(direction);
    check_side("from_count", from_count, engine.giver_count(direction), direction != SDHDG_TO_HOST);
    check_side("to_count", to_count, engine.receiver_count(direction), direction == SDHDG_TO_HOST);
    const auto input = required_array(from, from_count, 1, "from");
    check_finite(input, "from");
    (engine.*operation)(direction, input, required_array(to, to_count, 1, "to"));
  });
}

}  // namespace

int sdhdg_transfer_create(sdhdg_transfer **transfer, const sdhdg_solver *solver, int facet_tag,
                          sdhdg_index vertex_count, const double *coordinates,
                          sdhdg_index face_count, int width, const sdhdg_index *faces) {
  return local_call(solver, "sdhdg_transfer_create", [&] {
    sdhdg_transfer *&result = required(transfer, "transfer");
    const Problem &problem = solver->model.problem();
    const int dim = problem.mesh().dim;
    const int base = problem.options().index_base;
    problem.check_facet_tag(facet_tag);
    check_count(vertex_count, "vertex_count");
    check_count(face_count, "face_count");
    if (width < dim) fail(SDHDG_ERROR_ARGUMENT, "width is ", width, "; it must be at least ", dim);
    const auto points = required_array(coordinates, vertex_count, dim, "coordinates");
    const auto rows = required_array(faces, face_count, width, "faces");
    check_finite(points, "coordinates");

    Surface host_faces;
    host_faces.dim = dim;
    std::vector<Vec3> corners;
    for (Index face = 0; face < face_count; ++face) {
      read_corners(row(rows, face, width), face, points, dim, base, corners);
      host_faces.add_face(corners, base);
    }
    check_listed_once(rows, width, base);
    const Surface facets = tagged_surface(problem.mesh(), problem.facet_tags(), facet_tag);
    result = new sdhdg_transfer{Transfer(facets, host_faces, base)};
  });
}

int sdhdg_transfer_destroy(sdhdg_transfer **transfer) {
  if (transfer != nullptr) delete std::exchange(*transfer, nullptr);
  return SDHDG_OK;
}

const char *sdhdg_transfer_last_error(const sdhdg_transfer *transfer) {
  return transfer != nullptr ? transfer->state.message()
                             : "the transfer is null; if sdhdg_transfer_create failed, "
                               "sdhdg_last_error has the reason";
}

int sdhdg_transfer_flux(const sdhdg_transfer *transfer, int direction, sdhdg_index from_count,
                        const double *from, sdhdg_index to_count, double *to) {
  return carry(transfer, "sdhdg_transfer_flux", &Transfer::share, direction, from_count, from,
               to_count, to);
}

int sdhdg_transfer_pressure(const sdhdg_transfer *transfer, int direction, sdhdg_index from_count,
                            const double *from, sdhdg_index to_count, double *to) {
  return carry(transfer, "sdhdg_transfer_pressure", &Transfer::average, direction, from_count, from,
               to_count, to);
}

int sdhdg_transfer_get_uncovered(const sdhdg_transfer *transfer, int direction, sdhdg_index count,
                                 double *areas) {
  return local_call(transfer, "sdhdg_transfer_get_uncovered", [&] {
    check_direction(direction);
    const auto uncovered = transfer->engine.uncovered(direction);
    check_side("count", count, count_of(uncovered), direction == SDHDG_TO_HOST);
    std::ranges::copy(uncovered, required_array(areas, count, 1, "areas").begin());
  });
}
