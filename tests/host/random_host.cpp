#include "host/random_host.hpp"

#include <numeric>

#include "support/handle.hpp"

namespace support {
namespace {

struct Option {
  const char *key, *plain, *other;
};
constexpr std::array options{Option{"order", "2", "1"},
                             Option{"order", "2", "3"},
                             Option{"penalty", "100", "0.1"},
                             Option{"penalty_length", "height", "diameter"},
                             Option{"threads", "1", "3"},
                             Option{"index_base", "0", "1"},
                             Option{"memory_limit", "0", "1000"},
                             Option{"low_rank_tolerance", "0", "1e-6"},
                             Option{"time_scheme", "euler", "bdf2"},
                             Option{"factor_precision", "double", "single"},
                             Option{"keep_stokes_factors", "off", "on"}};

// These are right for any number of components, which they are not told.
int writes_nothing(void *, sdhdg_index, const double *, const sdhdg_index *, double, double *) {
  return 0;
}
int fails(void *, sdhdg_index, const double *, const sdhdg_index *, double, double *) { return 1; }
int gives_ones(void *, sdhdg_index n, const double *, const sdhdg_index *, double, double *values) {
  std::fill_n(values, n, 1.0);
  return 0;
}

int cancels_sometimes(void *any, const char *, double) {
  return static_cast<Arguments *>(any)->one_in(20) ? 1 : 0;
}
void reads_log(void *, int, const char *message) { static_cast<void>(std::string(message)); }

}  // namespace

// Lists a call under its name, with arguments that are drawn anew each time.
#define CALL(function, ...) #function, [this] { return function(__VA_ARGS__); }

RandomHost::RandomHost(unsigned seed, sdhdg_solver *solver, std::string folder)
    : any(seed), solver_(solver), folder_(std::move(folder)) {
  add_mesh_setters();
  add_mesh_queries();
  add_data();
  add_point_results();
  add_cell_and_facet_results();
  add_time_and_files();
  add_coupling();
}

RandomHost::~RandomHost() {
  sdhdg_accelerator_destroy(&accelerator_);
  sdhdg_transfer_destroy(&transfer_);
  sdhdg_set_progress_callback(solver_, nullptr, nullptr);
  for (const Option &option : options) sdhdg_set_option(solver_, option.key, option.plain);
}

void RandomHost::add(const char *name, std::function<int()> call, int weight) {
  calls_.insert(calls_.end(), weight, {name, std::move(call)});
}

const char *RandomHost::path(const char *name) {
  path_ = folder_ + "/" + (any.one_in(4) ? any.pick({"", "missing/file", "state", "a.vtu"}) : name);
  return any.or_null(path_.c_str());
}

const RandomHost::Call &RandomHost::prepare() {
  any.clear();
  mesh = box(all_cells[any.below(all_cells.size())], 2);
  region = any.integer(any.pick<int>({SDHDG_ALL, SDHDG_STOKES, SDHDG_DARCY}));
  cell_tag = any.integer(any.pick<int>({SDHDG_ALL, tag::stokes, tag::darcy}));
  facet_tag = any.integer(any.pick<int>({SDHDG_ALL, tag::interface, tag::stokes_left,
                                         tag::stokes_top, tag::darcy_right, tag::darcy_bottom}));
  number = any.integer(1);
  vertices = cells = faces = facets = bytes = 0;
  sdhdg_get_mesh_size(solver_, &dim, &vertices, &cells, &faces);
  sdhdg_get_facet_count(solver_, facet_tag, &facets);
  sdhdg_get_snapshot_size(solver_, &bytes);

  quantity = any.integer(any.pick({1,  2,  3,  4,  5,  6,  7,  8,  9,  20, 21, 22, 23, 24, 25,  //
                                   40, 41, 42, 43, 44, 45, 60, 61, 62, 63}));
  const bool on_cells = quantity < SDHDG_SLIP_COEFFICIENT;
  quantity_tag = on_cells ? cell_tag : facet_tag;
  components = any.width(any.pick({1, 1, 1, dim}));
  entries = !on_cells ? facets : cell_tag == SDHDG_ALL ? cells : cells / 2;
  points = 2;
  for (sdhdg_index *count : {&vertices, &cells, &faces, &facets, &points, &entries, &bytes}) {
    *count = any.count(*count);
  }
  return calls_[any.below(calls_.size())];
}

void RandomHost::add_mesh_setters() {
  enum Kind { simplices, mixed, distributed };
  const auto set_cells = [this](Kind kind) {
    if (kind == simplices) mesh = box(any.pick({Cells::triangles, Cells::tetrahedra}), 2);
    const int d = any.width(mesh.dim), right = width_of(mesh.cells, 1);
    const int width = kind == simplices ? d + 1 : any.width(right);
    const sdhdg_index v = any.count(std::ssize(mesh.vertices));
    const sdhdg_index c = any.count(std::ssize(mesh.cells));
    const double *x = any.spoiled(v, d, flat(mesh.vertices, mesh.dim));
    const sdhdg_index *rows = any.spoiled(c, width, padded(mesh.cells, right));
    const int *tags = any.spoiled(c, 1, mesh.cell_tags);
    if (kind == simplices) return sdhdg_set_mesh(solver(), d, v, x, c, rows, tags);
    if (kind == mixed) return sdhdg_set_mixed_mesh(solver(), d, v, x, c, width, rows, tags);
    Indices in_order(mesh.vertices.size());
    std::iota(in_order.begin(), in_order.end(), 0);
    const sdhdg_index *numbers = any.spoiled(v, 1, in_order);
    return sdhdg_set_distributed_mesh(solver(), d, v, numbers, x, c, width, rows, tags);
  };
  add("sdhdg_set_mesh", [=] { return set_cells(simplices); });
  add("sdhdg_set_mixed_mesh", [=] { return set_cells(mixed); });
  add("sdhdg_set_distributed_mesh", [=] { return set_cells(distributed); });
  add("sdhdg_set_grid", [this] {
    const sdhdg_index x = any.count(2), y = any.count(3), z = any.count(0), c = any.count(2);
    const std::vector planes{0.0, 0.5, 1.0};
    return sdhdg_set_grid(solver(), x, any.spoiled(x, 1, planes), y, any.spoiled(y, 1, planes), z,
                          any.spoiled(z, 1, planes), c, any.spoiled(c, 1, std::vector{2, 1}));
  });
  add(CALL(sdhdg_read_gmsh, solver(),
           any.one_in(3) ? data_path("square_170.msh").c_str() : path("state")));
  add(CALL(sdhdg_tag_facets, solver(), points, any.spoiled(points, dim, Indices{0, 1, 1, 2}),
           any.spoiled(points, 1, std::vector{facet_tag, 5})));
  add(CALL(sdhdg_tag_mixed_facets, solver(), points, components,
           any.spoiled(points, components, Indices{0, 1, 1, 2}), any.array<int>(points)));
  add(CALL(sdhdg_tag_between, solver(), any.integer(1), any.integer(2), facet_tag));
  add(CALL(sdhdg_set_region, solver(), cell_tag, region), 2);
  add(CALL(sdhdg_set_communicator, solver(), number));
}

void RandomHost::add_mesh_queries() {
  using Index = sdhdg_index;
  add(CALL(sdhdg_find_cell_tag, solver(), any.text("darcy"), any.array<int>(1)), 2);
  add(CALL(sdhdg_find_facet_tag, solver(), any.text("interface"), any.array<int>(1)), 2);
  add(CALL(sdhdg_get_version, any.array<int>(1), any.array<int>(1), any.array<int>(1)));
  add(CALL(sdhdg_get_mesh_size, solver(), any.array<int>(1), any.array<Index>(1),
           any.array<Index>(1), any.array<Index>(1)));
  add(CALL(sdhdg_get_vertices, solver(), vertices, any.reals(vertices, dim)));
  add(CALL(sdhdg_get_cells, solver(), cells, any.array<int>(cells), any.reals(cells),
           any.reals(cells, dim)));
  add(CALL(sdhdg_get_faces, solver(), faces, any.array<Index>(faces, 2 * dim - 2),
           any.array<Index>(faces, 2)));
  add(CALL(sdhdg_get_face_geometry, solver(), faces, any.reals(faces), any.reals(faces, dim),
           any.reals(faces, dim)));
  add(CALL(sdhdg_get_facet_count, solver(), facet_tag, any.array<Index>(1)));
  add(CALL(sdhdg_get_facet_faces, solver(), facet_tag, facets, any.array<Index>(facets)));
  add(CALL(sdhdg_get_vertex_numbers, solver(), vertices, any.array<Index>(vertices)));
  add(CALL(sdhdg_get_cell_numbers, solver(), cells, any.array<Index>(cells)));
  add(CALL(sdhdg_get_facet_numbers, solver(), facet_tag, facets, any.array<Index>(facets)));
}

void RandomHost::add_data() {
  add(
      "sdhdg_set_option",
      [this] {
        const Option &option = options[any.below(options.size())];
        return sdhdg_set_option(solver(), any.text(option.key),
                                any.text(any.pick({option.other, option.other, option.plain})));
      },
      8);
  add(CALL(sdhdg_get_statistic, solver(), any.text("unknowns"), any.reals()));
  add(CALL(sdhdg_set_log_callback, solver(), any.or_null(reads_log), nullptr));
  add(CALL(sdhdg_set_progress_callback, solver(), any.or_null(cancels_sometimes), &any));
  add(CALL(sdhdg_set_constant, solver(), quantity, quantity_tag, components, any.reals(components)),
      8);
  add(CALL(sdhdg_set_array, solver(), quantity, quantity_tag, components, entries,
           any.reals(entries, components)),
      5);
  add(CALL(sdhdg_set_callback, solver(), quantity, quantity_tag, components,
           any.or_null(any.pick({gives_ones, gives_ones, writes_nothing, fails})), nullptr),
      2);
  add(CALL(sdhdg_unset, solver(), quantity, quantity_tag), 2);
  add(CALL(sdhdg_set_well, solver(), number, points,
           any.spoiled(points, dim, std::vector{0.2, 0.3, 0.1, 0.4, 0.3, 0.2})),
      2);
  add(CALL(sdhdg_set_well_rate, solver(), number, any.real()), 2);
  add(CALL(sdhdg_solve, solver()), 15);
  add(CALL(sdhdg_estimate_memory, solver(), any.reals()));
}

void RandomHost::add_point_results() {
  add(CALL(sdhdg_evaluate, solver(), region, points, any.reals(points, dim), any.reals(points, dim),
           any.reals(points)));
  add(CALL(sdhdg_evaluate_gradient, solver(), region, points, any.reals(points, dim),
           any.reals(points, dim * dim)));
  add(CALL(sdhdg_locate, solver(), region, points, any.reals(points, dim),
           any.array<sdhdg_index>(points)));
  add(CALL(sdhdg_set_probes, solver(), number, region, points, any.reals(points, dim)), 2);
  add(CALL(sdhdg_get_probes, solver(), number, points, any.reals(points, dim), any.reals(points)));
  add(CALL(sdhdg_get_l2_error, solver(), any.integer(any.pick({1, 2})), region,
           any.or_null(any.pick({gives_ones, writes_nothing, fails})), nullptr, any.reals()));
  add(CALL(sdhdg_get_divergence_defect, solver(), region, any.reals()));
  add(CALL(sdhdg_get_normal_jump, solver(), region, any.reals()));
}

void RandomHost::add_cell_and_facet_results() {
  add(CALL(sdhdg_get_cell_means, solver(), cells, any.reals(cells, dim), any.reals(cells)));
  add(CALL(sdhdg_get_cell_sources, solver(), cells, any.reals(cells), any.reals(cells)));
  add(CALL(sdhdg_get_face_flux, solver(), faces, any.reals(faces)));
  add(CALL(sdhdg_get_listed_flux, solver(), points, components,
           any.spoiled(points, components, Indices{0, 1, 1, 2}), any.reals(points)));
  add(CALL(sdhdg_get_total_flux, solver(), facet_tag, any.reals()));
  add(CALL(sdhdg_get_facet_flux, solver(), facet_tag, facets, any.reals(facets)));
  add(CALL(sdhdg_get_facet_pressure, solver(), facet_tag, region, facets, any.reals(facets)));
  add(CALL(sdhdg_get_facet_traction, solver(), facet_tag, facets, any.reals(facets, dim)));
  add(CALL(sdhdg_get_facet_slip, solver(), facet_tag, facets, any.reals(facets, dim)));
  add(CALL(sdhdg_get_force, solver(), facet_tag, components, any.reals(components)));
  add(CALL(sdhdg_get_budget, solver(), region, cell_tag, any.integer(any.pick({1, 4, 6, 8})),
           any.reals()));
  add(CALL(sdhdg_get_well_rate, solver(), number, any.reals()));
}

void RandomHost::add_time_and_files() {
  add(CALL(sdhdg_write_vtu, solver(), path("a.vtu")));
  add(CALL(sdhdg_write_interface_vtu, solver(), path("b.vtu")));
  add(CALL(sdhdg_write_series, solver(), path("c.pvd")));
  add(CALL(sdhdg_set_time, solver(), any.real()));
  add(CALL(sdhdg_get_time, solver(), any.reals()));
  add(CALL(sdhdg_begin_step, solver(), any.real()), 4);
  add(CALL(sdhdg_accept_step, solver()), 4);
  add(CALL(sdhdg_reject_step, solver()), 2);
  add(CALL(sdhdg_get_snapshot_size, solver(), any.array<sdhdg_index>(1)));
  add("sdhdg_save_snapshot", [this] {
    char *buffer = any.array<char>(bytes);
    const int status = sdhdg_save_snapshot(solver(), bytes, buffer);
    if (status == SDHDG_OK) snapshot_.assign(buffer, buffer + bytes);
    return status;
  });
  add("sdhdg_load_snapshot", [this] {
    bytes = any.count(std::ssize(snapshot_));
    return sdhdg_load_snapshot(solver(), bytes, any.spoiled(bytes, 1, snapshot_));
  });
  add(CALL(sdhdg_write_snapshot, solver(), path("state")));
  add(CALL(sdhdg_read_snapshot, solver(), path("state")));
}

void RandomHost::add_coupling() {
  add(CALL(sdhdg_get_response, solver(), facet_tag, facets,
           any.reals(facets, std::min<sdhdg_index>(facets, 1000))),
      2);
  add(CALL(sdhdg_apply_response, solver(), facet_tag, facets, any.reals(facets), any.reals(facets)),
      2);
  add(CALL(sdhdg_exchange, solver(), facet_tag, facets, any.reals(facets), any.reals(facets)), 4);

  add("sdhdg_accelerator_create", [this] {
    sdhdg_accelerator_destroy(&accelerator_);
    return sdhdg_accelerator_create(any.or_null(&accelerator_), any.integer(any.pick({1, 2, 3})),
                                    points, any.real(), any.integer(2));
  });
  add(CALL(sdhdg_accelerator_update, accelerator_, points, any.reals(points), any.reals(points),
           any.reals()),
      4);
  add(CALL(sdhdg_accelerator_restart, accelerator_, any.integer(1)));

  add(
      "sdhdg_transfer_create",
      [this] {
        sdhdg_transfer_destroy(&transfer_);
        const std::vector corners = flat({{0, 0.5, 0.5}, {1, 0.5, 0.5}, {0, 1, 0.5}}, dim);
        const sdhdg_index v = any.count(3), f = any.count(1);
        const int width = any.width(dim);
        return sdhdg_transfer_create(any.or_null(&transfer_), solver(), any.integer(tag::interface),
                                     v, any.spoiled(v, dim, corners), f, width,
                                     any.spoiled(f, width, Indices{0, 1, 2}));
      },
      5);
  add(CALL(sdhdg_transfer_flux, transfer_, any.integer(SDHDG_FROM_HOST), 1, any.reals(), points,
           any.reals(points)),
      4);
  add(CALL(sdhdg_transfer_pressure, transfer_, any.integer(SDHDG_TO_HOST), points,
           any.reals(points), 1, any.reals()),
      4);
  add(CALL(sdhdg_transfer_get_uncovered, transfer_, any.integer(SDHDG_FROM_HOST), points,
           any.reals(points)),
      4);
}

}  // namespace support
