#include "tree/text.hpp"

#include "base/buffer.hpp"
#include "scan/references.hpp"

namespace xmlsift {
namespace {

Buffer<char> gathered;

}  // namespace

View gather_text(Node* node) {
  if (Node* only = node->first(); !node->value && !only->next_sibling && only->is_text()) return only->text();
  gathered.clear();
  for (Node* below = node; below; below = next_within(below, node))
    if (below->value && (below->is_element() || below->is_text())) gathered.add(below->text());
  *gathered.reserve(0) = 0;
  return gathered.view();
}

bool is_gathered(View text) { return text.data() == gathered.begin(); }

bool has_kept_entities = false;

View store_marked(View marked, Arena& arena) {
  has_kept_entities = true;
  std::string copy(marked);
  copy += '\0';
  char* stored = arena.reserve(2 * copy.size());
  arena.commit(copy_bytes(copy, std::replace_copy(copy.begin(), copy.end(), stored, kKeptAmpersand, '&')));
  return {stored, marked.size()};
}

void CdataParts::take_from(const Node* piece, size_t offset, Arena& arena) {
  CdataParts own = piece->room ? piece->room->cdata : CdataParts{};
  if (piece->type() == pugi::node_cdata) {
    own.first = own.last = arena.make<CdataPart>(CdataPart{0, piece->value_size, nullptr});
    own.end = piece->value_size;
  }
  if (!own.first) return;
  own.first->gap += offset - end;
  (last ? last->next : first) = own.first;
  last = own.last;
  end = offset + own.end;
}

void merge_text_run(Node* first, Arena& arena, bool remembers_cdata) {
  size_t size = first->value_size;
  for (Node* piece = first->next(); piece && piece->is_text(); piece = piece->next()) size += piece->value_size;
  if (size == first->value_size) return;

  CdataParts cdata;
  size_t offset = 0;
  for (Node* piece = first; remembers_cdata && piece && piece->is_text(); piece = piece->next()) {
    cdata.take_from(piece, std::exchange(offset, offset + piece->value_size), arena);
    piece->room = nullptr;
  }
  if (cdata.first) first->room = arena.make<TextRoom>(TextRoom{nullptr, nullptr, cdata});

  char* merged = arena.reserve(size);
  char* end = copy_bytes(first->marked_text(), merged);
  for (Node* piece = first->next(); piece && piece->is_text(); piece = first->next()) {
    end = copy_bytes(piece->marked_text(), end);
    if (piece->has(kKeepsEntity)) first->set(kKeepsEntity);
    if (!piece->has(kSourceBlank)) first->set(kSourceBlank, false);
    piece->detach();
  }
  *end = 0;
  if (!first->has(kKeepsEntity)) arena.commit(end + 1);
  first->set_text(first->has(kKeepsEntity) ? store_marked({merged, size}, arena) : View(merged, size));
  first->set_type(pugi::node_pcdata);
}

}  // namespace xmlsift
