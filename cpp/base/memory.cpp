#include "base/memory.hpp"

#include <cstdlib>

#include "base/host.hpp"

namespace xmlsift {

void* reallocate(void* block, size_t size) {
  void* moved = std::realloc(block, size);
  if (!moved) host::out_of_memory();
  return moved;
}

size_t padded_size(size_t count, size_t size) {
  // Under 2 GiB, a size can be doubled or tagged with a bit without overflow.
  constexpr size_t kMaxBlockSize = 0x7FFF0000;
  if (count > kMaxBlockSize / size) host::out_of_memory();
  return count * size + kPadding;
}

}  // namespace xmlsift
