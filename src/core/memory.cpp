#include "core/memory.hpp"

#include <sys/mman.h>

#include <new>

namespace sdhdg {

void *map_pages(std::size_t bytes) {
  void *block = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (block == MAP_FAILED) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  madvise(block, bytes, MADV_HUGEPAGE);
#endif
  return block;
}

void unmap_pages(void *block, std::size_t bytes) noexcept { munmap(block, bytes); }

void Workspace::reserve(std::size_t bytes) {
  if (bytes <= bytes_) return;
  release();
  data_ = map_pages(bytes);
  bytes_ = bytes;
}

void Workspace::discard_from(std::size_t offset) noexcept {
  constexpr std::size_t huge_page = std::size_t{1} << 21;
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
