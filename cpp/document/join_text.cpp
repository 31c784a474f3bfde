#include "document/join_text.hpp"

#include <algorithm>

#include "base/memory.hpp"
#include "tree/text.hpp"

namespace xmlsift {

void join_text(Node* first, Arena& arena) {
  Node* second = first ? first->next() : nullptr;
  if (!second || !first->is_text() || !second->is_text()) return;
  if (first->has(kKeepsEntity) || second->has(kKeepsEntity)) {
    merge_text_run(first, arena, true);
    first->first_space = nullptr;
    return;
  }
  View left = first->text();
  View right = second->text();
  size_t size = left.size() + right.size();
  CdataParts cdata;
  cdata.take_from(first, 0, arena);
  cdata.take_from(second, left.size(), arena);

  // Growing in place does not change the bytes of earlier, detached texts, except for their terminating NUL.
  char* joined = first->value;
  if (first->storage && first->storage->end && static_cast<size_t>(first->storage->end - joined) > size) {
    *std::copy(right.begin(), right.end(), joined + left.size()) = 0;
  } else if (second->storage && second->storage->end &&
             static_cast<size_t>(second->value - second->storage->begin) >= left.size()) {
    joined = second->value - left.size();
    std::copy(left.begin(), left.end(), joined);
    first->storage = second->storage;
  } else {
    size_t capacity = padded_size(size, 2);
    char* block = arena.reserve(capacity);
    arena.commit(block + capacity);
    first->storage = arena.make<TextStorage>(TextStorage{block, block + capacity, {}});
    joined = block + size / 2;
    *std::copy(right.begin(), right.end(), std::copy(left.begin(), left.end(), joined)) = 0;
  }
  first->storage->cdata = cdata;
  first->set_text({joined, size});
  first->set_type(pugi::node_pcdata);
  first->set(kSourceBlank, first->has(kSourceBlank) && second->has(kSourceBlank));
  first->first_space = nullptr;
  first->space_after = second->space_after;
  second->storage = nullptr;
  second->detach();
}

}  // namespace xmlsift
