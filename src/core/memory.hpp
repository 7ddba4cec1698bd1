// Large blocks of memory, straight from the system.
#pragma once

#include <chrono>
#include <cstddef>
#include <span>
#include <vector>

namespace sdhdg {

/// Untouched pages cost nothing, and huge pages are asked for.
void *map_pages(std::size_t bytes);
void unmap_pages(void *block, std::size_t bytes) noexcept;

/// A huge page comes ten times as fast as its 512 small ones, unless Linux must compact memory for
/// it or ask the hypervisor, which is five times as slow. So this fetches the first bytes of a
/// block in huge pages until two have been slow, and then leaves the rest to small ones. It writes
/// zeros, so the block must be fresh from map_pages.
void fetch_while_fast(std::span<char> block, std::size_t bytes,
                      std::chrono::microseconds slow = std::chrono::microseconds(1500));

/// Takes large arrays in huge pages. Small pages are fetched one by one, on one thread, which would
/// take a tenth of a large solve.
template <class T>
struct LargeAllocator {
  using value_type = T;  // NOLINT(readability-identifier-naming)
  static constexpr std::size_t least_count = (std::size_t{4} << 20U) / sizeof(T);

  LargeAllocator() = default;
  template <class Other>
  explicit LargeAllocator(const LargeAllocator<Other> & /*other*/) {}

  T *allocate(std::size_t count) {
    if (count < least_count) return std::allocator<T>().allocate(count);
    return static_cast<T *>(map_pages(count * sizeof(T)));
  }
  void deallocate(T *block, std::size_t count) noexcept {
    if (count < least_count) return std::allocator<T>().deallocate(block, count);
    unmap_pages(block, count * sizeof(T));
  }
  bool operator==(const LargeAllocator &) const = default;
};

template <class T>
using LargeVector = std::vector<T, LargeAllocator<T>>;

/// A block of such pages.
class Workspace {
 public:
  Workspace() = default;
  ~Workspace() { release(); }
  Workspace(const Workspace &) = delete;
  Workspace &operator=(const Workspace &) = delete;

  /// Keeps the block if it is large enough; otherwise its contents are lost. The caller
  /// will soon write to the first `filled_bytes`.
  void reserve(std::size_t bytes, std::size_t filled_bytes = 0);
  /// Reserves room for values that are not initialised.
  template <class T>
  std::span<T> array(std::size_t count) {
    reserve(count * sizeof(T));
    return {static_cast<T *>(data_), count};
  }
  /// Gives back the pages past this many bytes, and keeps their addresses.
  void discard_from(std::size_t offset) noexcept;
  void release() noexcept;
  [[nodiscard]] void *data() const { return data_; }

 private:
  void *data_ = nullptr;
  std::size_t bytes_ = 0;
};

/// Throws std::bad_alloc unless this much could be had now. METIS, OpenBLAS and parts of MUMPS
/// print, hang or exit when an allocation fails, so we ask before they do.
void require_memory(std::size_t bytes);

}  // namespace sdhdg
