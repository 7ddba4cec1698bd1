#include "core/communicator.hpp"

#ifdef SDHDG_MPI
#include <mpi.h>

#include <algorithm>
#include <climits>
#include <mutex>
#endif

namespace sdhdg {

#ifdef SDHDG_MPI

namespace {

bool mpi_is_running() {
  int initialized = 0;
  int finalized = 0;
  MPI_Initialized(&initialized);
  MPI_Finalized(&finalized);
  return initialized != 0 && finalized == 0;
}

void require_mpi() {
  if (mpi_is_running()) return;
  fail(SDHDG_ERROR_STATE,
       "MPI is not running; this build needs MPI_Init first and MPI_Finalize last, both by the "
       "host. The sequential build needs no MPI");
}

/// Makes the errors on a communicator a return code, for one scope.
class ErrorsReturned {
 public:
  explicit ErrorsReturned(MPI_Comm comm) : comm_(comm) {
    MPI_Comm_get_errhandler(comm_, &hosts_);
    MPI_Comm_set_errhandler(comm_, MPI_ERRORS_RETURN);
  }
  ~ErrorsReturned() {
    MPI_Comm_set_errhandler(comm_, hosts_);
    MPI_Errhandler_free(&hosts_);
  }
  ErrorsReturned(const ErrorsReturned &) = delete;
  ErrorsReturned &operator=(const ErrorsReturned &) = delete;

 private:
  MPI_Comm comm_;
  MPI_Errhandler hosts_{};
};

/// Open MPI turns an unknown handle into a null pointer. MPICH passes it on, and reports its first
/// use as an error on the world or, since MPI 4, on the process itself.
bool is_known(MPI_Comm comm) {
  if (comm == MPI_COMM_NULL || comm == MPI_Comm{}) return false;
  static std::mutex turn;
  const std::lock_guard lock(turn);
  const ErrorsReturned on_world(MPI_COMM_WORLD);
  const ErrorsReturned on_self(MPI_COMM_SELF);
  int size = 0;
  return MPI_Comm_size(comm, &size) == MPI_SUCCESS;
}

/// The error of the lowest rank that has one; its status is SDHDG_OK if none has.
Error first_error(MPI_Comm comm, int rank, int size, const Error *own) {
  int first = own != nullptr ? rank : size;
  MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, comm);
  if (first == size) return {SDHDG_OK, ""};
  struct {
    int status;
    std::array<char, 1800> reason;
  } report{};
  if (own != nullptr) {
    report.status = own->status();
    std::string_view(own->what()).copy(report.reason.data(), report.reason.size() - 1);
  }
  MPI_Bcast(&report, sizeof report, MPI_BYTE, first, comm);
  return {report.status, text("rank ", first, ": ", report.reason.data())};
}

}  // namespace

Communicator::Communicator(int fortran_handle) {
  require_mpi();
  MPI_Comm given = MPI_Comm_f2c(fortran_handle);
  if (!is_known(given)) {
    fail(SDHDG_ERROR_ARGUMENT, "communicator ", fortran_handle,
         " is null or unknown; from C, pass MPI_Comm_c2f(comm)");
  }
  int is_inter = 0;
  MPI_Comm_test_inter(given, &is_inter);
  if (is_inter != 0) fail(SDHDG_ERROR_ARGUMENT, "communicator must not be an intercommunicator");
  MPI_Comm own = MPI_COMM_NULL;
  if (MPI_Comm_dup(given, &own) != MPI_SUCCESS) {
    fail(SDHDG_ERROR_LIMIT,
         "MPI could not duplicate the communicator; each solver takes one, so destroy those that "
         "are no longer needed");
  }
  MPI_Comm_rank(own, &rank_);
  MPI_Comm_size(own, &size_);
  handle_ = MPI_Comm_c2f(own);
  owns_handle_ = true;
}

Communicator::~Communicator() {
  if (!owns_handle_ || !mpi_is_running()) return;
  MPI_Comm own = MPI_Comm_f2c(handle_);
  MPI_Comm_free(&own);
}

bool Communicator::is_usable() { return mpi_is_running(); }

int Communicator::fortran_handle() const {
  require_mpi();
  return owns_handle_ ? handle_ : MPI_Comm_c2f(MPI_COMM_SELF);
}

void Communicator::agree() const {
  if (size_ == 1) return;
  const Error first = first_error(MPI_Comm_f2c(fortran_handle()), rank_, size_, nullptr);
  if (first.status() != SDHDG_OK) throw SharedError(first.status(), first.what());
}

Error Communicator::share_failure(const Error &error) const {
  if (size_ == 1 || !mpi_is_running()) return error;
  return first_error(MPI_Comm_f2c(handle_), rank_, size_, &error);
}

void Communicator::reduce(std::span<double> values, Reduction reduction) const {
  if (size_ == 1) return;
  agree();
  MPI_Op operation = MPI_SUM;
  if (reduction == Reduction::min) operation = MPI_MIN;
  if (reduction == Reduction::max) operation = MPI_MAX;
  MPI_Allreduce(MPI_IN_PLACE, values.data(), count_of(values), MPI_DOUBLE, operation,
                MPI_Comm_f2c(handle_));
}

std::vector<Index> Communicator::exchange_sizes(
    std::span<const std::span<const std::byte>> sent) const {
  std::vector<Index> sizes;
  sizes.reserve(size_);
  for (const auto &part : sent) {
    if (part.size() > INT_MAX) {
      fail(SDHDG_ERROR_LIMIT, "a message between two ranks would pass 2 GiB; use more ranks");
    }
    sizes.push_back(std::ssize(part));
  }
  agree();
  MPI_Alltoall(MPI_IN_PLACE, 1, MPI_INT64_T, sizes.data(), 1, MPI_INT64_T, MPI_Comm_f2c(handle_));
  return sizes;
}

void Communicator::exchange_bytes(std::span<const std::span<const std::byte>> sent,
                                  std::span<const std::span<std::byte>> received) const {
  std::vector<MPI_Request> requests(2 * sent.size(), MPI_REQUEST_NULL);
  agree();
  MPI_Comm comm = MPI_Comm_f2c(handle_);
  for (int r = 0; r < size_; ++r) {
    if (!received[r].empty()) {
      MPI_Irecv(received[r].data(), count_of(received[r]), MPI_BYTE, r, 0, comm, &requests[r]);
    }
    if (!sent[r].empty()) {
      MPI_Isend(sent[r].data(), count_of(sent[r]), MPI_BYTE, r, 0, comm, &requests[size_ + r]);
    }
  }
  MPI_Waitall(count_of(requests), requests.data(), MPI_STATUSES_IGNORE);
}

#else

Communicator::Communicator(int /*fortran_handle*/) {
  fail(SDHDG_ERROR_UNSUPPORTED,
       "this is the sequential build, which takes no communicator; link libsdhdg_mpi, built with "
       "-DSDHDG_MPI=ON, or give each rank its own solver");
}

Communicator::~Communicator() = default;

bool Communicator::is_usable() { return true; }

int Communicator::fortran_handle() const {
  constexpr int mumps_default_communicator = -987654;
  return mumps_default_communicator;
}

void Communicator::agree() const {}

Error Communicator::share_failure(const Error &error) const { return error; }

void Communicator::reduce(std::span<double> /*values*/, Reduction /*reduction*/) const {}

std::vector<Index> Communicator::exchange_sizes(
    std::span<const std::span<const std::byte>> sent) const {
  return {std::ssize(sent[0])};
}

void Communicator::exchange_bytes(std::span<const std::span<const std::byte>> sent,
                                  std::span<const std::span<std::byte>> received) const {
  std::copy(sent[0].begin(), sent[0].end(), received[0].begin());
}

#endif

void Communicator::swap(Communicator &other) noexcept {
  std::swap(rank_, other.rank_);
  std::swap(size_, other.size_);
  std::swap(handle_, other.handle_);
  std::swap(owns_handle_, other.owns_handle_);
}

void Communicator::require_same(double value, std::string_view what) const {
  std::array<double, 2> extremes = {value, -value};
  reduce(extremes, Reduction::max);
  if (extremes[0] == -extremes[1]) return;
  fail(SDHDG_ERROR_ARGUMENT, "the ranks differ in ", what, "; give the same on all");
}

}  // namespace sdhdg
