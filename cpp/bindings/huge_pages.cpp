// Asks Linux for huge pages for the core's large matrices, as NumPy does for its own. Small pages
// cost a large solve about 7% in faults and address translation. Eigen has no hook for allocation,
// so the linker sends this module's calls of malloc here.
#ifdef __linux__
#include <sys/mman.h>

#include <cstddef>
#include <cstdint>

namespace homotopy_eig {

void* system_malloc(std::size_t bytes) __asm__("__real_malloc");
void* advised_malloc(std::size_t bytes) __asm__("__wrap_malloc");

void* advised_malloc(std::size_t bytes) {
  constexpr std::size_t kHugePage = std::size_t{2} << 20;
  auto* block = static_cast<char*>(system_malloc(bytes));
  if (block != nullptr && bytes >= 2 * kHugePage) {
    const std::size_t skipped = -reinterpret_cast<std::uintptr_t>(block) % kHugePage;
    madvise(block + skipped, bytes - skipped, MADV_HUGEPAGE);  // a refusal costs only speed
  }
  return block;
}

}  // namespace homotopy_eig
#endif
