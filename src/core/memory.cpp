#include "core/memory.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <new>

namespace sdhdg {
namespace {

constexpr std::size_t huge_page = std::size_t{1} << 21;
/// Small pages are quick only while Linux has scraps to hand out, and slow down reading.
constexpr std::size_t most_in_small_pages = std::size_t{256} << 20;

}  // namespace

void *map_pages(std::size_t bytes) {
  void *block = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (block == MAP_FAILED) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  madvise(block, bytes, MADV_HUGEPAGE);
#endif
  return block;
}

void unmap_pages(void *block, std::size_t bytes) noexcept { munmap(block, bytes); }

void fetch_while_fast(std::span<char> block, std::size_t bytes, std::chrono::microseconds slow) {
  using Clock = std::chrono::steady_clock;
  int slow_pages = 0;
  for (std::size_t at = 0; at < std::min(bytes, block.size()); at += huge_page) {
    const Clock::time_point start = Clock::now();
    *static_cast<volatile char *>(&block[at]) = 0;
    if (Clock::now() - start < slow || ++slow_pages < 2) continue;
#ifdef MADV_NOHUGEPAGE
    madvise(&block[at], block.size() - at, MADV_NOHUGEPAGE);
#endif
    return;
  }
}

void Workspace::reserve(std::size_t bytes, std::size_t filled_bytes) {
  if (bytes <= bytes_) return;
  release();
  data_ = map_pages(bytes);
  bytes_ = bytes;
  if (bytes <= most_in_small_pages)
    fetch_while_fast({static_cast<char *>(data_), bytes}, filled_bytes);
}

void Workspace::discard_from(std::size_t offset) noexcept {
  offset = (offset + huge_page - 1) / huge_page * huge_page;
  if (offset < bytes_) madvise(static_cast<char *>(data_) + offset, bytes_ - offset, MADV_DONTNEED);
}

void Workspace::release() noexcept {
  if (data_ != nullptr) unmap_pages(data_, bytes_);
  data_ = nullptr;
  bytes_ = 0;
}

void require_memory(std::size_t bytes) { Workspace().reserve(bytes); }

}  // namespace sdhdg
