/* sdhdg: coupled Stokes and Darcy flow by the EDG-HDG finite element method.
 *
 * Stokes:     rho du/dt - div sigma = f,  div u = 0,  sigma = 2 mu eps(u) - p I
 * Darcy:      u / kappa + grad p = f,     S dp/dt + div u = q,  kappa = K / mu
 * Interface:  u.n is continuous, -n.sigma n = p_darcy, -(sigma n)_t = gamma u_t
 *
 * A call that fails returns a status, leaves a message for sdhdg_last_error and leaves its
 * handle as it was. Input arrays are copied. Shapes are C's: in [n][dim], dim varies fastest.
 * One handle serves one thread at a time; separate handles are independent.
 */
#ifndef SDHDG_H
#define SDHDG_H

#include <stdint.h>

#define SDHDG_VERSION_MAJOR 1
#define SDHDG_VERSION_MINOR 1
#define SDHDG_VERSION_PATCH 0

#ifdef __cplusplus
extern "C" {
#endif

/* == Types and constants == */

/** One problem: its mesh, data, factors and solution. */
typedef struct sdhdg_solver sdhdg_solver;

/** The history of a fixed-point iteration that the host runs. */
typedef struct sdhdg_accelerator sdhdg_accelerator;

/** The overlaps between two sets of faces on one surface. */
typedef struct sdhdg_transfer sdhdg_transfer;

/** Every count and index, in every build. */
typedef int64_t sdhdg_index;

/** Statuses. The handle stays usable after each of them. */
enum {
  SDHDG_OK = 0,                 /**< Success. */
  SDHDG_ERROR_ARGUMENT = 1,     /**< A null pointer, a wrong length, or an unknown key or tag. */
  SDHDG_ERROR_STATE = 2,        /**< The call needs another one first. */
  SDHDG_ERROR_MESH = 3,         /**< The mesh is not valid. */
  SDHDG_ERROR_DATA = 4,         /**< A value is missing, not finite or out of its range. */
  SDHDG_ERROR_CALLBACK = 5,     /**< A data callback returned nonzero. */
  SDHDG_ERROR_ILL_POSED = 6,    /**< The problem has no solution, or more than one. */
  SDHDG_ERROR_ACCURACY = 7,     /**< The solve did not pass its own checks. */
  SDHDG_ERROR_MEMORY = 8,       /**< Out of memory, or over the option `memory_limit`. */
  SDHDG_ERROR_FILE = 9,         /**< A file could not be opened, read or written. */
  SDHDG_ERROR_FORMAT = 10,      /**< A file or snapshot is damaged or does not fit. */
  SDHDG_ERROR_OUTSIDE = 11,     /**< A point lies outside the mesh or the region. */
  SDHDG_ERROR_LIMIT = 12,       /**< The input is past a documented limit of size. */
  SDHDG_ERROR_CANCELLED = 13,   /**< The progress callback returned nonzero. */
  SDHDG_ERROR_UNSUPPORTED = 14, /**< This build or mode cannot do that. */
  SDHDG_ERROR_BUSY = 15,        /**< The handle is inside another call, as in a callback. */
  SDHDG_ERROR_INTERNAL = 16     /**< A fault in the library. */
};

/** Special tags and indices. */
enum {
  SDHDG_ALL = -1, /**< Every tag, or either region. The host's own tags are 0 or more. */
  SDHDG_NONE = -1 /**< No vertex, cell or tagged facet, whatever the `index_base`. */
};

/** Regions. */
enum {
  SDHDG_STOKES = 1, /**< Free flow. */
  SDHDG_DARCY = 2   /**< Porous flow. */
};

/** Quantities on cells, with their components. */
enum {
  SDHDG_VISCOSITY = 1,        /**< 1: mu. Needed in Stokes cells and with a permeability. */
  SDHDG_PERMEABILITY = 2,     /**< 1, dim or dim*dim: K in Darcy cells, which may be 0. */
  SDHDG_MOBILITY = 3,         /**< 1, dim or dim*dim: kappa itself, in place of K. */
  SDHDG_BODY_FORCE = 4,       /**< dim: f in both regions, such as rho g. Default 0. */
  SDHDG_SOURCE = 5,           /**< 1: q in Darcy cells; positive injects. Default 0. */
  SDHDG_DENSITY = 6,          /**< 1: rho in Stokes cells, for time steps and fast flow. */
  SDHDG_STORAGE = 7,          /**< 1: S of S dp/dt in Darcy cells. Default 0. */
  SDHDG_INITIAL_VELOCITY = 8, /**< dim: u in Stokes cells at the start of the next step. */
  SDHDG_INITIAL_PRESSURE = 9, /**< 1: p in Darcy cells at the start of the next step. */
  SDHDG_BRINKMAN_DRAG = 10,   /**< 1: D of the drag D u in Stokes cells: mu / K. Default 0. */
  SDHDG_FORCHHEIMER = 11,     /**< 1: F of the drag F abs(u) u in Darcy cells. Default 0. */
  SDHDG_MIXING_LENGTH = 12,   /**< 1: l in Stokes cells, in place of that from the walls. */
  SDHDG_CANOPY_DRAG = 13      /**< 1: C of the drag C abs(u) u in Stokes cells. Default 0. */
};

/** Quantities on the interface, where n points from Stokes into Darcy. The resistance also goes
 * on a tag of faces between Darcy cells. */
enum {
  SDHDG_SLIP_COEFFICIENT = 20,       /**< 1: alpha; gamma = alpha mu / sqrt(K). Default 1. */
  SDHDG_SLIP_FRICTION = 21,          /**< 1: gamma itself, in place of alpha. */
  SDHDG_INTERFACE_RESISTANCE = 22,   /**< 1: R of a pressure drop R u.n. Default 0. */
  SDHDG_FLUX_JUMP = 23,              /**< 1: u_stokes.n - u_darcy.n. Default 0. */
  SDHDG_NORMAL_STRESS_JUMP = 24,     /**< 1: -n.sigma n - p_darcy - R u_stokes.n. Default 0. */
  SDHDG_TANGENTIAL_STRESS_JUMP = 25, /**< dim: -(sigma n)_t - gamma u_t. Default 0. */
  SDHDG_ROUGHNESS = 26               /**< 1: Nikuradse's sand height, on walls too. Default 0. */
};

/** Boundary conditions, where n points outward. Setting one chooses the boundary's kind. */
enum {
  SDHDG_BC_VELOCITY = 40,         /**< dim: u. A Stokes boundary with no condition has u = 0. */
  SDHDG_BC_TRACTION = 41,         /**< dim: sigma n. */
  SDHDG_BC_SLIP = 42,             /**< 1: the friction of a wall with u.n = 0; 0 is free slip. */
  SDHDG_BC_OUTLET_PRESSURE = 43,  /**< 1: -n.sigma n, with no tangential velocity. */
  SDHDG_BC_POROUS = 44,           /**< 3: (p, R, gamma); -n.sigma n = p + R u.n, with friction. */
  SDHDG_BC_STOKES_FLOW_RATE = 45, /**< 1, constant: total outflow of an outlet at one head. */
  SDHDG_BC_FREE_SURFACE = 46,     /**< 1, constant: rho g on a lake, whose stage is found. */
  SDHDG_BC_FLUX = 60,             /**< 1: u.n. A Darcy boundary with no condition has u.n = 0. */
  SDHDG_BC_PRESSURE = 61,         /**< 1: p. */
  SDHDG_BC_LEAKY = 62,            /**< 2: (p0, R); p = p0 + R u.n. */
  SDHDG_BC_DARCY_FLOW_RATE = 63   /**< 1, constant: total outflow of a boundary at one head. */
};

/** Quantities on a lake's free surface. Each is spread evenly over the lake. */
enum {
  SDHDG_RAIN = 47,         /**< 1: the depth that falls in unit time. Default 0. */
  SDHDG_EVAPORATION = 48,  /**< 1: the depth that is lost in unit time. Default 0. */
  SDHDG_LAKE_INFLOW = 49,  /**< 1, constant: total inflow; negative withdraws. Default 0. */
  SDHDG_INITIAL_STAGE = 50 /**< 1: the stage at the start of the next step. */
};

/** Quantities on a periodic side. */
enum {
  SDHDG_PRESSURE_DROP = 70 /**< 1, constant: p on this side less p on its partner. Default 0. */
};

/** Fields of the solution. */
enum {
  SDHDG_FIELD_VELOCITY = 1, /**< dim components. */
  SDHDG_FIELD_PRESSURE = 2  /**< One component. */
};

/** Facet tags that the sides of a grid get. */
enum {
  SDHDG_SIDE_X_MIN = 1,   /**< The side at the first x coordinate. */
  SDHDG_SIDE_X_MAX = 2,   /**< The side at the last x coordinate. */
  SDHDG_SIDE_Y_MIN = 3,   /**< The side at the first y coordinate. */
  SDHDG_SIDE_Y_MAX = 4,   /**< The side at the last y coordinate. */
  SDHDG_SIDE_Z_MIN = 5,   /**< The side at the first z coordinate. */
  SDHDG_SIDE_Z_MAX = 6,   /**< The side at the last z coordinate. */
  SDHDG_SIDE_INACTIVE = 7 /**< The faces towards inactive cells, or towards none across a fault. */
};

/** Terms of a water budget, in volume per time. Inflow + sources + wells = outflow + storage.
 * A lake's surface is no boundary here: its rain and inflow join the left side, and its evaporation
 * and storage the right. */
enum {
  SDHDG_BUDGET_BOUNDARY_IN = 1,  /**< Sum over the boundary faces that take water in. */
  SDHDG_BUDGET_BOUNDARY_OUT = 2, /**< Sum over the boundary faces that let water out. */
  SDHDG_BUDGET_EXCHANGE_IN = 3,  /**< Inflow from the other cells of the mesh. */
  SDHDG_BUDGET_EXCHANGE_OUT = 4, /**< Outflow to the other cells of the mesh. */
  SDHDG_BUDGET_SOURCES = 5,      /**< Net injection by SDHDG_SOURCE, less SDHDG_FLUX_JUMP. */
  SDHDG_BUDGET_WELLS = 6,        /**< Net injection by wells. */
  SDHDG_BUDGET_STORAGE = 7,      /**< Net rate into storage. */
  SDHDG_BUDGET_IMBALANCE = 8,    /**< What the other terms leave over: round-off. */
  SDHDG_BUDGET_RAIN = 20,        /**< Rain on lakes. */
  SDHDG_BUDGET_EVAPORATION = 21, /**< Evaporation from lakes. */
  SDHDG_BUDGET_LAKE_INFLOW = 22, /**< Net inflow by SDHDG_LAKE_INFLOW. */
  SDHDG_BUDGET_LAKE_STORAGE = 23 /**< Net rate into the storage of lakes. */
};

/** Levels of log messages. */
enum {
  SDHDG_LOG_WARNING = 1, /**< Something that the host may not have meant. */
  SDHDG_LOG_INFO = 2     /**< What a call did. */
};

/** Methods of an accelerator. */
enum {
  SDHDG_RELAXATION = 1, /**< A constant relaxation factor; 1 is the plain iteration. */
  SDHDG_AITKEN = 2,     /**< Aitken's dynamic relaxation. */
  SDHDG_ANDERSON = 3    /**< Anderson acceleration, or interface quasi-Newton (IQN-ILS). */
};

/** Directions of a transfer. */
enum {
  SDHDG_TO_HOST = 1,  /**< From the solver's tagged facets to the host's faces. */
  SDHDG_FROM_HOST = 2 /**< From the host's faces to the solver's tagged facets. */
};

/** Gives values at n points. entity[i] is the host's index of the cell or tagged facet that
 * holds point i, or SDHDG_NONE on a facet with no tag. It runs on the calling thread, never
 * concurrently. A nonzero return fails the call that asked for the values. */
typedef int (*sdhdg_callback)(void *user, sdhdg_index n, const double *points /* [n][dim] */,
                              const sdhdg_index *entity /* [n] */, double time,
                              double *values /* [n][components] */);

/** Receives one line of the log, with no newline. */
typedef void (*sdhdg_log_callback)(void *user, int level, const char *message);

/** Is told of each stage of a long call, with a fraction from 0 to 1. A nonzero return cancels
 * the call. A factorization cannot be interrupted: the next report follows it. */
typedef int (*sdhdg_progress_callback)(void *user, const char *stage, double fraction);

/* == Handles and options == */

/** The version of the library that is loaded. Any output may be null. */
int sdhdg_get_version(int *major, int *minor, int *patch);

/** Makes a solver with no mesh. */
int sdhdg_create(sdhdg_solver **solver);

/** Frees a solver and nulls *solver. A null one is fine. */
int sdhdg_destroy(sdhdg_solver **solver);

/** The message of the last call that failed, or "". It is valid until the next failure. */
const char *sdhdg_last_error(const sdhdg_solver *solver);

/** Sets an option, such as "order" to "3". docs/options.md lists them. */
int sdhdg_set_option(sdhdg_solver *solver, const char *key, const char *value);

/** Reads a figure, such as "unknowns" or "mass_balance". docs/options.md lists them. */
int sdhdg_get_statistic(const sdhdg_solver *solver, const char *key, double *value);

/** Sends the log to a callback. With none, the default, the library is silent. */
int sdhdg_set_log_callback(sdhdg_solver *solver, sdhdg_log_callback callback, void *user);

/** Reports progress to a callback, which may cancel. A null callback ends the reports. */
int sdhdg_set_progress_callback(sdhdg_solver *solver, sdhdg_progress_callback callback, void *user);

/* == Meshes == */

/** Sets a mesh of triangles (dim 2) or tetrahedra (dim 3), in any numbering and orientation.
 * Null cell_tags give every cell tag 0. A new mesh drops the tags, regions, data, wells, probes,
 * time history and solution of the old one, and keeps the options. */
int sdhdg_set_mesh(sdhdg_solver *solver, int dim, sdhdg_index vertex_count,
                   const double *coordinates /* [vertex_count][dim] */, sdhdg_index cell_count,
                   const sdhdg_index *cells /* [cell_count][dim+1] */,
                   const int *cell_tags /* [cell_count] */);

/** Sets a mesh of convex polygons in 2D, or of tetrahedra, pyramids, prisms and hexahedra in 3D.
 * A row with fewer than `width` vertices ends in SDHDG_NONE. Vertices go round a polygon; in 3D
 * they go round the base, then the apex or round the top, as in Gmsh and VTK. Faces may be
 * warped. Data and results refer to these cells, not to the simplices made from them. A collapsed
 * edge has the same vertex at both ends. A cell that is thus left with no volume drops out, and
 * sdhdg_get_cell_numbers lists the others. */
int sdhdg_set_mixed_mesh(sdhdg_solver *solver, int dim, sdhdg_index vertex_count,
                         const double *coordinates /* [vertex_count][dim] */,
                         sdhdg_index cell_count, int width,
                         const sdhdg_index *cells /* [cell_count][width] */,
                         const int *cell_tags /* [cell_count] */);

/** Sets a 3D mesh of polyhedra, given by their faces. face_vertices goes round each face in turn,
 * either way, and entry_count is the sum of face_sizes. face_cells has the cells on a face's two
 * sides, with SDHDG_NONE for the outside. The faces keep this order, and their fluxes count from
 * the first cell into the second. Those with a tag of 0 or more become the tagged facets. Either
 * array of tags may be null. */
int sdhdg_set_polyhedral_mesh(sdhdg_solver *solver, sdhdg_index vertex_count,
                              const double *coordinates /* [vertex_count][3] */,
                              sdhdg_index face_count, const int *face_sizes /* [face_count] */,
                              sdhdg_index entry_count,
                              const sdhdg_index *face_vertices /* [entry_count] */,
                              const sdhdg_index *face_cells /* [face_count][2] */,
                              const int *face_tags /* [face_count] */, sdhdg_index cell_count,
                              const int *cell_tags /* [cell_count] */);

/** Sets a rectilinear grid from the rising or falling coordinates of its planes; z_count = 0
 * makes it 2D. cell_tags has an entry for every cell, x fastest, and a negative tag makes a cell
 * inactive. The mesh's cells are the active ones in that order, and its vertices all grid points,
 * x fastest. The sides get the SDHDG_SIDE tags. */
int sdhdg_set_grid(sdhdg_solver *solver, sdhdg_index x_count, const double *x /* [x_count] */,
                   sdhdg_index y_count, const double *y /* [y_count] */, sdhdg_index z_count,
                   const double *z /* [z_count] */, sdhdg_index cell_count,
                   const int *cell_tags /* [cell_count] */);

/** Sets a corner-point grid from Eclipse's COORD and ZCORN, where z may be depth or elevation.
 * cell_tags and the SDHDG_SIDE tags are as in sdhdg_set_grid, with i, j, k for x, y, z. Each
 * overlap of two cells across a fault is a face. Active cells with no volume drop out, and
 * sdhdg_get_cell_numbers gives the others' positions among the active ones. */
int sdhdg_set_corner_point_grid(sdhdg_solver *solver, sdhdg_index nx, sdhdg_index ny,
                                sdhdg_index nz, const double *coord /* [ny+1][nx+1][6] */,
                                const double *zcorn /* [2*nz][2*ny][2*nx] */,
                                const int *cell_tags /* [nz][ny][nx] */);

/** Sets a grid of layers under a plan of polygons, as MODFLOW's DIS and DISV are. A row of columns
 * goes round one polygon, and a short one ends in SDHDG_NONE. Elevations fall from top through
 * bottoms. A negative tag makes a cell inactive, and one with no thickness drops out. Neighbours
 * in a layer connect however they are offset, and each cell has the volume, transmissivity and
 * leakance of its stated thickness. Outer faces get the SDHDG_SIDE tag of the way that they face,
 * so the top is SDHDG_SIDE_Z_MAX. */
int sdhdg_set_layered_grid(sdhdg_solver *solver, sdhdg_index vertex_count,
                           const double *coordinates /* [vertex_count][2] */,
                           sdhdg_index column_count, int width,
                           const sdhdg_index *columns /* [column_count][width] */,
                           sdhdg_index layer_count, const double *top /* [column_count] */,
                           const double *bottoms /* [layer_count][column_count] */,
                           const int *cell_tags /* [layer_count][column_count] */);

/** Reads a mesh from a Gmsh file, 2.2 or 4.1, ASCII or binary. Physical numbers become tags.
 * Periodic sides are joined wherever they are given no boundary condition. */
int sdhdg_read_gmsh(sdhdg_solver *solver, const char *path);

/** The tag of the cells with this physical name in the Gmsh file. */
int sdhdg_find_cell_tag(const sdhdg_solver *solver, const char *name, int *tag);

/** The tag of the facets with this physical name in the Gmsh file. */
int sdhdg_find_facet_tag(const sdhdg_solver *solver, const char *name, int *tag);

/** Tags edges (2D) or triangles (3D), given by their vertices. Calls add up, and tagged facets are
 * numbered in the order given. One call may give a facet several tags; a later call that lists it
 * replaces them. */
int sdhdg_tag_facets(sdhdg_solver *solver, sdhdg_index facet_count,
                     const sdhdg_index *facets /* [facet_count][dim] */,
                     const int *facet_tags /* [facet_count] */);

/** As sdhdg_tag_facets, for triangles and quadrilaterals. A short row ends in SDHDG_NONE. */
int sdhdg_tag_mixed_facets(sdhdg_solver *solver, sdhdg_index facet_count, int width,
                           const sdhdg_index *facets /* [facet_count][width] */,
                           const int *facet_tags /* [facet_count] */);

/** As sdhdg_tag_facets, for faces of any shape, given by their indices in sdhdg_get_faces. Inside
 * one region their flux counts from the first cell into the second. On several ranks each tags its
 * own faces, and the direction is that in the whole mesh. */
int sdhdg_tag_faces(sdhdg_solver *solver, sdhdg_index count, const sdhdg_index *faces /* [count] */,
                    const int *facet_tags /* [count] */);

/** Tags every face between a cell with one tag and a cell with another, in the order of
 * sdhdg_get_faces. Inside one region their flux counts from the first tag into the second. */
int sdhdg_tag_between(sdhdg_solver *solver, int first_cell_tag, int second_cell_tag, int facet_tag);

/** Joins two sides of the boundary, so that what leaves by one enters by the other. The second
 * tag's facets are a translate of the first's. It takes the place of their conditions, and their
 * fluxes can still be read. SDHDG_NONE as the second tag parts the first from its partner. */
int sdhdg_set_periodic(sdhdg_solver *solver, int first_facet_tag, int second_facet_tag);

/** Makes the cells with a tag SDHDG_STOKES or SDHDG_DARCY. Every cell needs a region. */
int sdhdg_set_region(sdhdg_solver *solver, int cell_tag, int region);

/** The size of the mesh. Any output may be null. */
int sdhdg_get_mesh_size(const sdhdg_solver *solver, int *dim, sdhdg_index *vertex_count,
                        sdhdg_index *cell_count, sdhdg_index *face_count);

/** The coordinates of all vertices. */
int sdhdg_get_vertices(const sdhdg_solver *solver, sdhdg_index count,
                       double *coordinates /* [count][dim] */);

/** The tag, volume and centroid of every cell. Any output may be null. */
int sdhdg_get_cells(const sdhdg_solver *solver, sdhdg_index count, int *tags /* [count] */,
                    double *volumes /* [count] */, double *centroids /* [count][dim] */);

/** The vertices and two cells of every face. A face's normal points out of its first cell, and
 * its vertices follow the right-hand rule. SDHDG_NONE stands for the fourth vertex of a triangle
 * and for the second cell on the boundary, or the first if sdhdg_set_polyhedral_mesh had it so. A
 * face with more than four vertices gets SDHDG_NONE for all. Either output may be null. */
int sdhdg_get_faces(const sdhdg_solver *solver, sdhdg_index count,
                    sdhdg_index *vertices /* [count][2*dim-2] */,
                    sdhdg_index *cells /* [count][2] */);

/** The number of vertices of every face. */
int sdhdg_get_face_sizes(const sdhdg_solver *solver, sdhdg_index count, int *sizes /* [count] */);

/** The vertices round each face in turn, by the right-hand rule. count is the sum of the sizes. */
int sdhdg_get_face_vertices(const sdhdg_solver *solver, sdhdg_index count,
                            sdhdg_index *vertices /* [count] */);

/** The area, centroid and mean unit normal of every face. Any output may be null. */
int sdhdg_get_face_geometry(const sdhdg_solver *solver, sdhdg_index count,
                            double *areas /* [count] */, double *centroids /* [count][dim] */,
                            double *normals /* [count][dim] */);

/** The number of facets with a tag, or of all tagged facets. */
int sdhdg_get_facet_count(const sdhdg_solver *solver, int facet_tag, sdhdg_index *count);

/** For each facet with a tag, its index among the faces of sdhdg_get_faces. */
int sdhdg_get_facet_faces(const sdhdg_solver *solver, int facet_tag, sdhdg_index count,
                          sdhdg_index *faces /* [count] */);

/* == Data == */

/** Sets a quantity to a constant on a tag. SDHDG_ALL, or a tag that spans both regions, means the
 * places where the quantity applies. Where two settings cover a place, the later wins. */
int sdhdg_set_constant(sdhdg_solver *solver, int quantity, int tag, int components,
                       const double *value /* [components] */);

/** Sets a quantity to one value for each cell or tagged facet with the tag, in the host's order.
 * Entries at places where the quantity does not apply are ignored, or may all be left out. */
int sdhdg_set_array(sdhdg_solver *solver, int quantity, int tag, int components, sdhdg_index count,
                    const double *values /* [count][components] */);

/** Sets a quantity to a callback. Loads and boundary conditions are read at every solve. A
 * coefficient is read at the next solve, and again when it is set again. It must stay valid all the
 * same: a new order, new regions or a rejected step have it read anew. */
int sdhdg_set_callback(sdhdg_solver *solver, int quantity, int tag, int components,
                       sdhdg_callback callback, void *user);

/** Takes back the setting of a quantity on a tag, or with SDHDG_ALL all its settings. */
int sdhdg_unset(sdhdg_solver *solver, int quantity, int tag);

/** Places a well in the Darcy region, under a number of the host's choice, with rate 0 and no bore.
 * One point makes a point source. In 3D, more make a line source, which without a bore injects
 * evenly along its length. No points remove the well. */
int sdhdg_set_well(sdhdg_solver *solver, int well, sdhdg_index point_count,
                   const double *points /* [point_count][dim] */);

/** Controls a well by its total rate; positive injects. A new rate costs no factorization. */
int sdhdg_set_well_rate(sdhdg_solver *solver, int well, double rate);

/** Gives a well a bore, with one pressure that is hydrostatic along its path. Each cell then takes
 * its share of the rate by its own well index. A positive skin is a loss at the screen. In 3D the
 * well needs two points or more. */
int sdhdg_set_well_bore(sdhdg_solver *solver, int well, double radius, double skin);

/** Controls a well that has a bore by the pressure at its first point, until a rate is set. A new
 * pressure costs no factorization, but a change of control does. */
int sdhdg_set_well_pressure(sdhdg_solver *solver, int well, double pressure);

/* == Solving == */

/** Solves the steady problem, or the open time step. It redoes only what has changed, checks its
 * residual and mass balance, and fails rather than keep a solution that misses them. */
int sdhdg_solve(sdhdg_solver *solver);

/** The memory in bytes that a solve is expected to need, on the rank that needs most. It analyses
 * the system, which the solve then reuses, and does not factor it. For time steps or a coupling
 * loop on a large 3D mesh, first set the option `solver` to `direct`, which those would take. */
int sdhdg_estimate_memory(sdhdg_solver *solver, double *bytes);

/* == Results at points == */

/** Velocity and pressure at points. Either output may be null. A point on the interface is read
 * from `region`'s side; with SDHDG_ALL, from the Stokes side. */
int sdhdg_evaluate(const sdhdg_solver *solver, int region, sdhdg_index count,
                   const double *points /* [count][dim] */, double *velocity /* [count][dim] */,
                   double *pressure /* [count] */);

/** The velocity gradient at points: gradient[n][i][j] is du_i/dx_j. */
int sdhdg_evaluate_gradient(const sdhdg_solver *solver, int region, sdhdg_index count,
                            const double *points /* [count][dim] */,
                            double *gradient /* [count][dim][dim] */);

/** The cell that holds each point, or SDHDG_NONE outside the region. It needs no solution. */
int sdhdg_locate(const sdhdg_solver *solver, int region, sdhdg_index count,
                 const double *points /* [count][dim] */, sdhdg_index *cells /* [count] */);

/** Locates a set of points once, under a number of the host's choice. No points remove it. */
int sdhdg_set_probes(sdhdg_solver *solver, int probe_set, int region, sdhdg_index count,
                     const double *points /* [count][dim] */);

/** Velocity and pressure at a set of probes. Either output may be null. */
int sdhdg_get_probes(const sdhdg_solver *solver, int probe_set, sdhdg_index count,
                     double *velocity /* [count][dim] */, double *pressure /* [count] */);

/* == Results on cells and faces == */

/** The mean velocity and pressure of every cell. Either output may be null. */
int sdhdg_get_cell_means(const sdhdg_solver *solver, sdhdg_index count,
                         double *velocity /* [count][dim] */, double *pressure /* [count] */);

/** For every cell, the rate of injection by sources and wells, and the rate into storage. The
 * outward fluxes of its faces add up to the first less the second. SDHDG_FLUX_JUMP counts as a
 * sink in the Stokes cell. Either output may be null. */
int sdhdg_get_cell_sources(const sdhdg_solver *solver, sdhdg_index count,
                           double *injection /* [count] */, double *storage /* [count] */);

/** The flux through every face of sdhdg_get_faces, out of its first cell. */
int sdhdg_get_face_flux(const sdhdg_solver *solver, sdhdg_index count, double *flux /* [count] */);

/** The flux through faces given by their vertices, along the normal of the right-hand rule; in 2D
 * that is to the right of the edge. A short row ends in SDHDG_NONE. */
int sdhdg_get_listed_flux(const sdhdg_solver *solver, sdhdg_index count, int width,
                          const sdhdg_index *faces /* [count][width] */,
                          double *flux /* [count] */);

/** The flux through all facets with a tag: out of the domain on a boundary, from Stokes into Darcy
 * on the interface, and elsewhere by the right-hand rule. SDHDG_ALL gives the net outflow through
 * the whole boundary. */
int sdhdg_get_total_flux(const sdhdg_solver *solver, int facet_tag, double *flux);

/** The flux through each facet with a tag, signed as in sdhdg_get_total_flux. */
int sdhdg_get_facet_flux(const sdhdg_solver *solver, int facet_tag, sdhdg_index count,
                         double *flux /* [count] */);

/** The mean pressure on `region`'s side of each facet with a tag. SDHDG_ALL means the only side,
 * and on the interface the Stokes side. On a barrier it is the mean of the two sides. */
int sdhdg_get_facet_pressure(const sdhdg_solver *solver, int facet_tag, int region,
                             sdhdg_index count, double *pressure /* [count] */);

/** The mean traction sigma n on each boundary or interface facet with a tag. n points out of the
 * domain or out of the Stokes region. On a Darcy boundary it is -p n. */
int sdhdg_get_facet_traction(const sdhdg_solver *solver, int facet_tag, sdhdg_index count,
                             double *traction /* [count][dim] */);

/** The mean tangential velocity on each boundary or interface facet with a tag. On the interface
 * it is the free fluid's. */
int sdhdg_get_facet_slip(const sdhdg_solver *solver, int facet_tag, sdhdg_index count,
                         double *velocity /* [count][dim] */);

/** The force of the fluid on the boundary or interface facets with a tag: the integral of
 * -sigma n. SDHDG_ALL means the whole boundary. */
int sdhdg_get_force(const sdhdg_solver *solver, int facet_tag, int components,
                    double *force /* [components] */);

/** One SDHDG_BUDGET term for the cells that lie in `region` and have `cell_tag`. Either may be
 * SDHDG_ALL. */
int sdhdg_get_budget(const sdhdg_solver *solver, int region, int cell_tag, int term, double *rate);

/** The rate of a well in the present solution. */
int sdhdg_get_well_rate(const sdhdg_solver *solver, int well, double *rate);

/** The pressure in a well's bore, at the first point of its path. */
int sdhdg_get_well_pressure(const sdhdg_solver *solver, int well, double *pressure);

/** The rate from a well's bore into every cell; 0 where it has no connection. */
int sdhdg_get_well_cell_rates(const sdhdg_solver *solver, int well, sdhdg_index count,
                              double *rates /* [count] */);

/** The stage of the lake that has SDHDG_BC_FREE_SURFACE on a tag, in the present solution: the mean
 * head (p - f.x) / (rho g) at its surface. SDHDG_ALL means the only lake. */
int sdhdg_get_lake_stage(const sdhdg_solver *solver, int facet_tag, double *stage);

/* == Norms == */

/** The L2 norm over a region of a field less the callback's values, or of the field itself with a
 * null callback. */
int sdhdg_get_l2_error(const sdhdg_solver *solver, int field, int region, sdhdg_callback exact,
                       void *user, double *error);

/** The L2 norm over a region of div u + S dp/dt - q, with q projected on the pressure space. */
int sdhdg_get_divergence_defect(const sdhdg_solver *solver, int region, double *norm);

/** The L2 norm of the jump in u.n, less any prescribed jump, over the facets inside a region.
 * SDHDG_ALL includes the interface. */
int sdhdg_get_normal_jump(const sdhdg_solver *solver, int region, double *norm);

/* == Files == */

/** Writes velocity, pressure, regions, tags and permeability as a binary VTU file of
 * discontinuous high-order cells. The file appears whole or not at all. */
int sdhdg_write_vtu(const sdhdg_solver *solver, const char *path);

/** Writes the interface as a VTU file, with its flux, pressures, traction and slip velocity. */
int sdhdg_write_interface_vtu(const sdhdg_solver *solver, const char *path);

/** Adds the solution to the time series in a PVD file, with VTU files beside it. Entries at the
 * solution's time or later are replaced, so that a restarted run continues the series. */
int sdhdg_write_series(const sdhdg_solver *solver, const char *path);

/* == Time steps == */

/** Sets the clock that callbacks see, which starts at 0. No step may be open. */
int sdhdg_set_time(sdhdg_solver *solver, double time);

/** The time that a solve is for: the end of the open step, or else the clock. */
int sdhdg_get_time(const sdhdg_solver *solver, double *time);

/** Opens a step. It starts from the initial values set since the last accepted step, elsewhere
 * from the present solution, and from zero where there is neither. */
int sdhdg_begin_step(sdhdg_solver *solver, double step_size);

/** Makes the step's last solution the state, and advances the clock. */
int sdhdg_accept_step(sdhdg_solver *solver);

/** Closes the step and returns to the solution that it began with. Data stay as last set. */
int sdhdg_reject_step(sdhdg_solver *solver);

/** The size of a snapshot of the present state. */
int sdhdg_get_snapshot_size(const sdhdg_solver *solver, sdhdg_index *bytes);

/** Saves the clock, the solution and the time history. No step may be open. The mesh, options and
 * data are the host's to set again. */
int sdhdg_save_snapshot(const sdhdg_solver *solver, sdhdg_index bytes, void *buffer /* [bytes] */);

/** Restores a snapshot on the same mesh, regions and order. */
int sdhdg_load_snapshot(sdhdg_solver *solver, sdhdg_index bytes, const void *buffer /* [bytes] */);

/** As sdhdg_save_snapshot, to a file that appears whole or not at all. */
int sdhdg_write_snapshot(const sdhdg_solver *solver, const char *path);

/** As sdhdg_load_snapshot, from a file. */
int sdhdg_read_snapshot(sdhdg_solver *solver, const char *path);

/* == Interface response == */

/** The derivative of the flux of facet i with respect to the host's pressure on facet j, at the
 * last solve. That pressure is the one of SDHDG_BC_POROUS, SDHDG_BC_LEAKY, SDHDG_BC_PRESSURE or
 * SDHDG_BC_OUTLET_PRESSURE, and on the interface SDHDG_NORMAL_STRESS_JUMP. The matrix is symmetric
 * unless the free flow is nonlinear. It is kept until the coefficients change, or a nonlinear
 * solution does; a null one is only kept. More than 8192 facets are refused. */
int sdhdg_get_response(sdhdg_solver *solver, int facet_tag, sdhdg_index count,
                       double *matrix /* [count][count] */);

/** The product of the response with a change of pressure, for any number of facets. It costs one
 * solve with the factors at hand, unless the matrix is kept. */
int sdhdg_apply_response(sdhdg_solver *solver, int facet_tag, sdhdg_index count,
                         const double *pressure_change /* [count] */,
                         double *flux_change /* [count] */);

/** Sets the host's pressure on each facet of a tag, and returns the fluxes. With the response
 * matrix kept and no other change since the last solve, it does not touch the volume: the fields
 * follow when a result is read. Otherwise, and in any nonlinear problem, it solves. The condition
 * must not be a callback. */
int sdhdg_exchange(sdhdg_solver *solver, int facet_tag, sdhdg_index count,
                   const double *pressure /* [count] */, double *flux /* [count] */);

/* == Accelerating a coupling iteration == */

/** Makes an accelerator for x = G(x), x of length `size`. `relaxation` is the factor of the first
 * update. `depth` is the most earlier iterations that SDHDG_ANDERSON keeps. */
int sdhdg_accelerator_create(sdhdg_accelerator **accelerator, int method, sdhdg_index size,
                             double relaxation, int depth);

/** Frees an accelerator and nulls *accelerator. A null one is fine. */
int sdhdg_accelerator_destroy(sdhdg_accelerator **accelerator);

/** The message of the last call that failed. With a null accelerator, what creation needs. */
const char *sdhdg_accelerator_last_error(const sdhdg_accelerator *accelerator);

/** Takes x and G(x), and overwrites x with the next iterate. `residual`, which may be null, gets
 * the convergence measure |G(x) - x| / |G(x)| in the 2-norm. */
int sdhdg_accelerator_update(sdhdg_accelerator *accelerator, sdhdg_index size,
                             double *x /* [size] */, const double *image /* [size] */,
                             double *residual);

/** Starts a new iteration, as for a new time step. With nonzero `keep_history`, what was learnt of
 * the slope of G is used again. */
int sdhdg_accelerator_restart(sdhdg_accelerator *accelerator, int keep_history);

/* == Faces that do not match == */

/** Finds the overlaps between the facets with a tag and the host's faces: segments in 2D, convex
 * polygons in 3D. A short row ends in SDHDG_NONE. A failure's message is the solver's. The
 * transfer does not need the solver afterwards. */
int sdhdg_transfer_create(sdhdg_transfer **transfer, const sdhdg_solver *solver, int facet_tag,
                          sdhdg_index vertex_count,
                          const double *coordinates /* [vertex_count][dim] */,
                          sdhdg_index face_count, int width,
                          const sdhdg_index *faces /* [face_count][width] */);

/** Frees a transfer and nulls *transfer. A null one is fine. */
int sdhdg_transfer_destroy(sdhdg_transfer **transfer);

/** The message of the last call that failed, or "". */
const char *sdhdg_transfer_last_error(const sdhdg_transfer *transfer);

/** Shares out each face's total, such as a flux, among the faces that overlap it, so that the sum
 * is conserved. A nonzero total on a face that nothing overlaps is refused. */
int sdhdg_transfer_flux(const sdhdg_transfer *transfer, int direction, sdhdg_index from_count,
                        const double *from /* [from_count] */, sdhdg_index to_count,
                        double *to /* [to_count] */);

/** Averages a value, such as a pressure, over each face's overlaps, so that a constant is kept. A
 * face that nothing overlaps keeps its entry in `to`. */
int sdhdg_transfer_pressure(const sdhdg_transfer *transfer, int direction, sdhdg_index from_count,
                            const double *from /* [from_count] */, sdhdg_index to_count,
                            double *to /* [to_count] */);

/** The area of each receiving face, in this direction, that the other side does not cover. */
int sdhdg_transfer_get_uncovered(const sdhdg_transfer *transfer, int direction, sdhdg_index count,
                                 double *areas /* [count] */);

/* == MPI == */

/** Spreads the solver over a duplicate of a communicator, given as its Fortran handle
 * (MPI_Comm_c2f). It must come before the mesh. The sequential build refuses it. docs/mpi.md says
 * which calls are then collective. */
int sdhdg_set_communicator(sdhdg_solver *solver, int communicator);

/** Sets this rank's own cells, with no ghost cells; a rank may have none. Cells, as in
 * sdhdg_set_mixed_mesh, and all later facets are given in global vertex numbers. Data and results
 * are those of the rank's own cells and facets. */
int sdhdg_set_distributed_mesh(sdhdg_solver *solver, int dim, sdhdg_index vertex_count,
                               const sdhdg_index *vertex_numbers /* [vertex_count] */,
                               const double *coordinates /* [vertex_count][dim] */,
                               sdhdg_index cell_count, int width,
                               const sdhdg_index *cells /* [cell_count][width] */,
                               const int *cell_tags /* [cell_count] */);

/** The global number of each vertex that this rank holds, in the order of sdhdg_get_vertices. */
int sdhdg_get_vertex_numbers(const sdhdg_solver *solver, sdhdg_index count,
                             sdhdg_index *numbers /* [count] */);

/** For each of this rank's cells, its index among those that the host gave. That differs from its
 * position where the library partitioned the mesh, or cells with no volume dropped out. */
int sdhdg_get_cell_numbers(const sdhdg_solver *solver, sdhdg_index count,
                           sdhdg_index *numbers /* [count] */);

/** For each of this rank's faces, its index in the mesh that the host gave, and its two cells as
 * sdhdg_get_cell_numbers has them, also where one is on another rank. The cells are in the order of
 * sdhdg_get_faces, so sdhdg_get_face_flux counts from the first into the second. Either output may
 * be null. */
int sdhdg_get_face_numbers(const sdhdg_solver *solver, sdhdg_index count,
                           sdhdg_index *numbers /* [count] */, sdhdg_index *cells /* [count][2] */);

/** For each of this rank's facets with a tag, its index among the host's tagged facets: the entity
 * that callbacks see. */
int sdhdg_get_facet_numbers(const sdhdg_solver *solver, int facet_tag, sdhdg_index count,
                            sdhdg_index *numbers /* [count] */);

#ifdef __cplusplus
}
#endif

#endif /* SDHDG_H */
