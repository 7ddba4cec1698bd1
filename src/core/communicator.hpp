// The ranks that share a solver. With one rank every operation is trivial, so the engine has one
// code path for both builds.
#pragma once

#include <algorithm>
#include <type_traits>
#include <utility>

#include "core/error.hpp"

namespace sdhdg {

/// An error that every rank has already been told of.
class SharedError : public Error {
 public:
  using Error::Error;
};

enum class Reduction { sum, min, max };

/// Every collective operation begins with agree(). A rank that throws unwinds to the C API and
/// calls share_failure(), which meets the agree() that the others wait in; they throw in turn.
/// So any code may throw on any rank, and nothing hangs.
class Communicator {
 public:
  Communicator() = default;
  /// Duplicates an MPI communicator.
  explicit Communicator(int fortran_handle);
  ~Communicator();
  Communicator(const Communicator &) = delete;
  Communicator &operator=(const Communicator &) = delete;

  void swap(Communicator &other) noexcept;
  /// False in the MPI build before MPI_Init and after MPI_Finalize.
  [[nodiscard]] static bool is_usable();

  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] bool is_root() const { return rank_ == 0; }
  /// The handle for MUMPS. With no communicator of the host's it is MPI_COMM_SELF.
  [[nodiscard]] int fortran_handle() const;

  /// Throws SharedError if another rank has failed.
  void agree() const;
  /// Tells the others of a failure here. Returns the lowest failing rank's error.
  [[nodiscard]] Error share_failure(const Error &error) const;

  void reduce(std::span<double> values, Reduction reduction) const;
  [[nodiscard]] double reduce(double value, Reduction reduction) const {
    reduce(std::span(&value, 1), reduction);
    return value;
  }
  [[nodiscard]] double sum(double value) const { return reduce(value, Reduction::sum); }
  [[nodiscard]] bool any(bool flag) const { return reduce(flag ? 1 : 0, Reduction::max) > 0; }

  /// Refuses a value that is not the same on all ranks.
  void require_same(double value, std::string_view what) const;

  /// Sends outgoing[r] to rank r, and returns what each rank sent here.
  template <class T>
  [[nodiscard]] std::vector<std::vector<T>> exchange(std::vector<std::vector<T>> outgoing) const {
    static_assert(std::is_trivially_copyable_v<T>);
    if (size_ == 1) return outgoing;
    std::vector<T> own = std::exchange(outgoing[rank_], {});
    std::vector<std::span<const std::byte>> sent;
    sent.reserve(size_);
    for (const auto &part : outgoing) sent.push_back(std::as_bytes(std::span(part)));
    const std::vector<Index> sizes = exchange_sizes(sent);
    std::vector<std::vector<T>> incoming(size_);
    std::vector<std::span<std::byte>> received;
    received.reserve(size_);
    for (int r = 0; r < size_; ++r) {
      incoming[r].resize(sizes[r] / sizeof(T));
      received.push_back(std::as_writable_bytes(std::span(incoming[r])));
    }
    exchange_bytes(sent, received);
    incoming[rank_] = std::move(own);
    return incoming;
  }

  /// All ranks' values in rank order, on the root only.
  template <class T>
  [[nodiscard]] std::vector<T> gather(std::vector<T> values) const {
    if (size_ == 1) return values;
    std::vector<std::vector<T>> outgoing(size_);
    outgoing[0] = std::move(values);
    return joined(exchange(std::move(outgoing)));
  }

  /// All ranks' values in rank order, on every rank.
  template <class T>
  [[nodiscard]] std::vector<T> all_gather(std::vector<T> values) const {
    if (size_ == 1) return values;
    return joined(exchange(std::vector<std::vector<T>>(size_, values)));
  }

 private:
  template <class T>
  static std::vector<T> joined(const std::vector<std::vector<T>> &parts) {
    std::vector<T> all;
    for (const auto &part : parts) all.insert(all.end(), part.begin(), part.end());
    return all;
  }
  [[nodiscard]] std::vector<Index> exchange_sizes(
      std::span<const std::span<const std::byte>> sent) const;
  void exchange_bytes(std::span<const std::span<const std::byte>> sent,
                      std::span<const std::span<std::byte>> received) const;

  int rank_ = 0;
  int size_ = 1;
  int handle_ = 0;
  bool owns_handle_ = false;
};

}  // namespace sdhdg
