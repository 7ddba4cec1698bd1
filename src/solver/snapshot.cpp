#include "solver/snapshot.hpp"

#include <bit>
#include <cstring>

#include "solver/snapshot_levels.hpp"

namespace sdhdg {
namespace {

static_assert(std::endian::native == std::endian::little, "snapshots are little-endian");

constexpr std::array<char, 8> magic = {'S', 'D', 'H', 'D', 'G', 'S', 'N', 'P'};
/// Each format adds arrays. A snapshot has the earliest that holds it, so that older releases can
/// read it.
constexpr std::uint32_t first_format = 1;
constexpr std::uint32_t format_with_slopes = 2;
constexpr std::uint32_t format_with_levels = 3;

struct Header {
  std::array<char, 8> signature = magic;
  std::uint32_t version = first_format;
  std::uint32_t dim = 0;
  std::uint64_t size = 0;   // of the whole snapshot
  std::uint32_t order = 0;  // 0 with no solution
  std::uint32_t has_stepped = 0;
  std::uint32_t rank = 0;
  std::uint32_t ranks = 0;
  std::uint64_t mesh_checksum = 0;
  std::uint64_t region_checksum = 0;
  double time = 0;
  double last_step = 0;
  double solution_time = 0;
};
static_assert(sizeof(Header) == 80);

/// What `auto` remembers, if anything, ends a snapshot of any format. It comes before this mark,
/// which no array can hold, since it is not a finite number.
constexpr std::uint64_t record_mark = 0x7ff8'5344'4844'4731;
constexpr std::size_t record_size = sizeof(SolverRecord) + sizeof record_mark;

/// CRC-64/XZ.
class Checksum {
 public:
  void add(std::span<const std::byte> bytes) {
    for (const std::byte byte : bytes)
      state_ = table[(state_ ^ std::to_integer<unsigned>(byte)) & 0xffU] ^ (state_ >> 8U);
  }
  [[nodiscard]] std::uint64_t value() const { return ~state_; }

 private:
  static constexpr auto table = [] {
    std::array<std::uint64_t, 256> entries{};
    for (std::uint64_t i = 0; i < 256; ++i) {
      entries[i] = i;
      for (int bit = 0; bit < 8; ++bit)
        entries[i] = (entries[i] >> 1U) ^ ((entries[i] & 1U) != 0 ? 0xc96c5795d7870f42ULL : 0);
    }
    return entries;
  }();
  std::uint64_t state_ = ~std::uint64_t{0};
};

template <class... Arrays>
std::uint64_t checksum_of(const Arrays &...arrays) {
  Checksum checksum;
  (checksum.add(std::as_bytes(std::span(arrays))), ...);
  return checksum.value();
}

std::uint64_t mesh_checksum(const Mesh &mesh) {
  return checksum_of(std::span(mesh.coordinates).first(Index{mesh.host_vertex_count} * mesh.dim),
                     mesh.simplex_vertices, mesh.simplex_cell);
}

/// The arrays after the header, in order.
class Contents {
 public:
  explicit Contents(const Solver &solver) {
    solver.timeline().require_open(false);
    (void)solver.problem().part();
    has_record = solver.solver_record != SolverRecord{};
    if (!solver.has_solution()) return;
    const Solution &solution = solver.solution();
    for (const auto &[number, rate] : solution.wells)
      wells_.insert(wells_.end(), {static_cast<double>(number), rate});
    for (const auto *array : Solution::linear_arrays(solution)) arrays.emplace_back(*array);
    arrays.emplace_back(*solution.permeability);
    arrays.emplace_back(wells_);
    const History &history = solver.timeline().history();
    for (const auto *array : {&history.before.velocity, &history.before.pressure}) {
      arrays.push_back(history.last_step > 0 ? std::span<const double>(*array)
                                             : std::span<const double>());
    }
    const bool has_levels = !solution.lakes.empty() || !solution.bores.empty();
    if (solution.pressure_detail.empty() && !has_levels) return;
    arrays.emplace_back(solution.pressure_detail);
    version = has_levels ? format_with_levels : format_with_slopes;
    if (!has_levels) return;
    levels_ = pack_levels(solution, history.before.stages);
    arrays.insert(arrays.end(), levels_.begin(), levels_.end());
  }

  [[nodiscard]] std::size_t size() const {
    std::size_t bytes = sizeof(Header) + sizeof(std::uint64_t) + (has_record ? record_size : 0);
    for (const auto array : arrays) bytes += sizeof(std::uint64_t) + array.size_bytes();
    return bytes;
  }

  std::vector<std::span<const double>> arrays;
  std::uint32_t version = first_format;
  bool has_record = false;

 private:
  std::vector<double> wells_;
  LevelArrays levels_;
};

template <class... Parts>
[[noreturn]] void refuse(const Parts &...parts) {
  fail(SDHDG_ERROR_FORMAT, "the snapshot ", parts...);
}

class Reader {
 public:
  explicit Reader(std::span<const std::byte> bytes) : rest_(bytes) {}

  template <class T>
  T value() {
    T result;
    std::memcpy(static_cast<void *>(&result), take(sizeof result), sizeof result);
    return result;
  }
  /// `expected` is `none` for any length.
  std::vector<double> array(Index expected) {
    const auto count = value<std::uint64_t>();
    if (count > rest_.size() / sizeof(double) ||
        (expected != none && static_cast<Index>(count) != expected)) {
      refuse("is damaged: an array has ", count, " entries");
    }
    std::vector<double> values(count);
    if (count > 0) std::memcpy(values.data(), take(count * sizeof(double)), count * sizeof(double));
    if (!std::ranges::all_of(values, [](double v) { return std::isfinite(v); }))
      refuse("is damaged: a value is not finite");
    return values;
  }

 private:
  const std::byte *take(std::size_t count) {
    if (count > rest_.size()) refuse("is cut short");
    return std::exchange(rest_, rest_.subspan(count)).data();
  }

  std::span<const std::byte> rest_;
};

/// Returns the header of a snapshot that is whole.
Header check_integrity(std::span<const std::byte> bytes) {
  const auto header = Reader(bytes).value<Header>();
  if (header.signature != magic)
    refuse("does not begin with SDHDGSNP; it is damaged, or something else");
  if (header.version < first_format || header.version > format_with_levels) {
    refuse("has format version ", header.version, ", and this library reads versions up to ",
           format_with_levels, "; it is damaged, or needs a newer library");
  }
  if (header.size > bytes.size() || header.size < sizeof(Header) + sizeof(std::uint64_t)) {
    refuse("is cut short or damaged: it has ", bytes.size(), " bytes, and says ", header.size);
  }
  const std::size_t body = header.size - sizeof(std::uint64_t);
  if (checksum_of(bytes.first(body)) != Reader(bytes.subspan(body)).value<std::uint64_t>())
    refuse("is damaged: its checksum does not match, for format version ", header.version);
  if (!std::isfinite(header.time + header.solution_time + header.last_step) || header.last_step < 0)
    refuse("is damaged: a time is not valid");
  return header;
}

void check_fit(const Header &header, const Solver &solver, const Domain &domain) {
  const Communicator &communicator = solver.communicator();
  if (std::cmp_not_equal(header.ranks, communicator.size()) ||
      std::cmp_not_equal(header.rank, communicator.rank())) {
    refuse("is that of rank ", header.rank, " of ", header.ranks, ", and this is rank ",
           communicator.rank(), " of ", communicator.size());
  }
  if (header.mesh_checksum != mesh_checksum(domain.mesh))
    refuse("is of another mesh; set the same vertices and cells, in the same order");
  if (header.order == 0) return;
  if (header.region_checksum != checksum_of(domain.simplex_region))
    refuse("has other regions; set the same ones first");
  if (std::cmp_not_equal(header.order, solver.options().order)) {
    refuse("has order ", header.order, ", and the option order is ", solver.options().order);
  }
}

SolverRecord read_record(std::span<const std::byte> bytes, const Header &header) {
  if (header.size < sizeof(Header) + record_size + sizeof(std::uint64_t)) return {};
  Reader reader(bytes.first(header.size - sizeof(std::uint64_t)).last(record_size));
  const auto record = reader.value<SolverRecord>();
  return reader.value<std::uint64_t>() == record_mark ? record : SolverRecord{};
}

}  // namespace

Index snapshot_size(const Solver &solver) { return static_cast<Index>(Contents(solver).size()); }

std::vector<std::byte> make_snapshot(const Solver &solver) {
  const Contents contents(solver);
  const History &history = solver.timeline().history();
  Header header;
  header.dim = solver.problem().mesh().dim;
  header.version = contents.version;
  header.size = contents.size();
  header.has_stepped = history.has_stepped ? 1 : 0;
  header.rank = solver.communicator().rank();
  header.ranks = solver.communicator().size();
  header.mesh_checksum = mesh_checksum(solver.problem().mesh());
  header.time = history.time;
  header.last_step = history.last_step;
  if (solver.has_solution()) {
    header.order = solver.solution().order;
    header.region_checksum = checksum_of(solver.solution().domain->simplex_region);
    header.solution_time = solver.solution().time;
  }

  std::vector<std::byte> bytes(header.size);
  auto next = bytes.begin();
  const auto append = [&next](auto values) {
    next = std::ranges::copy(std::as_bytes(values), next).out;
  };
  append(std::span(&header, 1));
  for (const auto array : contents.arrays) {
    const std::uint64_t count = array.size();
    append(std::span(&count, 1));
    append(array);
  }
  if (contents.has_record) {
    append(std::span(&solver.solver_record, 1));
    append(std::span(&record_mark, 1));
  }
  const std::uint64_t checksum = checksum_of(std::span(bytes.begin(), next));
  append(std::span(&checksum, 1));
  return bytes;
}

void restore_snapshot(Solver &solver, std::span<const std::byte> bytes) {
  solver.timeline().require_open(false);
  const std::shared_ptr<const Domain> &domain = solver.problem().domain();
  const Header header = check_integrity(bytes);
  check_fit(header, solver, *domain);
  solver.communicator().require_same(header.time, "the time of their snapshots");
  solver.communicator().require_same(header.order + header.last_step,
                                     "the step of their snapshots");
  History history{header.time, header.last_step, {}, header.has_stepped != 0};
  const SolverRecord record = read_record(bytes, header);
  if (header.order == 0) return solver.restore(std::move(history), nullptr, record);

  Reader reader(bytes.subspan(sizeof(Header), header.size - sizeof(Header)));
  auto solution = std::make_shared<Solution>();
  solution->reset(domain, solver.options().order);
  solution->time = header.solution_time;
  for (auto *array : Solution::linear_arrays(*solution)) *array = reader.array(std::ssize(*array));
  solution->permeability = std::make_shared<const std::vector<double>>(
      reader.array(Index{domain->mesh.simplex_count()} * solution->dim() * solution->dim()));
  const std::vector<double> wells = reader.array(none);
  for (std::size_t i = 0; i + 1 < wells.size(); i += 2) {
    solution->wells.emplace_back(static_cast<int>(std::clamp(wells[i], -0x1p31, 0x1p31 - 1)),
                                 wells[i + 1]);
  }
  history.before.velocity = reader.array(header.last_step > 0 ? std::ssize(solution->velocity) : 0);
  history.before.pressure = reader.array(header.last_step > 0 ? std::ssize(solution->pressure) : 0);
  if (header.version >= format_with_slopes) {
    solution->pressure_detail = reader.array(none);
    const Index count = std::ssize(solution->pressure_detail);
    const int terms = solution->velocity_size() - solution->pressure_size();
    if (count > 0 && ((header.order != 1 && header.version < format_with_levels) ||
                      count != Index{domain->mesh.simplex_count()} * terms))
      refuse("is damaged: its slopes do not fit its order and mesh");
  }
  if (header.version >= format_with_levels) {
    LevelArrays levels;
    for (std::vector<double> &array : levels) array = reader.array(none);
    unpack_levels(levels, *solution, history.before.stages);
  }
  solver.restore(std::move(history), std::move(solution), record);
}

}  // namespace sdhdg
