#include "tree/text.hpp"

#include "base/buffer.hpp"
#include "base/text.hpp"
#include "scan/references.hpp"

namespace xmlsift {
namespace {

Buffer<char> gathered;

// Walks `top` in document order, and calls `on_text` for each node with text and `on_space` for dropped white space.
template <class OnText, class OnSpace>
void for_each_run(Node* top, OnText on_text, OnSpace on_space) {
  auto enter = [&](const Node* node) {
    if (node->value && (node->is_element() || node->is_text())) on_text(node);
    if (node->type() == kLayout && node->parent && node->up()->is_element()) on_space(node->text());
    if (node->first_space && node->is_element()) on_space(view_of(node->first_space));
  };
  walk(top, enter, [&](const Node* node) {
    if (node->space_after && node != top) on_space(view_of(node->space_after));
  });
}

[[gnu::noinline]] void gather_with_spaces(Node* node) {
  for_each_run(
      node, [](const Node* holder) { gathered.append(holder->spaced_text()); },
      [](View space) { gathered.append(space); });
}

// Joins the last word of `before` to the first of `after`. The result is empty if white space separates them.
std::string join_adjacent_words(View before, View after) {
  constexpr size_t kMaxWordLength = 40;
  if (before.empty() || after.empty() || is_space(before.end()[-1]) || is_space(after[0])) return {};
  const char* start = before.end();
  while (start > before.begin() && !is_space(start[-1]) &&
         (static_cast<size_t>(before.end() - start) < kMaxWordLength || is_continuation(*start)))
    --start;
  return std::string(View(start, before.end())) +
         std::string(View(after.begin(), std::find_if(after.begin(), after.end(), is_space)));
}

// Saves the run of texts from `first` on, with its dropped white space, in `first_space`. Call it before merging them.
void keep_spaced_text(Node* first, Arena& arena) {
  auto has_next_text = [](const Node* piece) { return piece->next() && piece->next()->is_text(); };
  const Node* piece = first;
  while (has_next_text(piece) && !piece->space_after) piece = piece->next();
  if (!has_next_text(piece)) return;
  Buffer<char> spaced;
  for (piece = first; has_next_text(piece); piece = piece->next()) {
    spaced.append(piece->text());
    if (piece->space_after) spaced.append(view_of(piece->space_after));
  }
  spaced.append(piece->text());
  first->first_space = arena.copy(spaced.view()).data();
}

}  // namespace

bool includes_dropped_spaces = false;
bool has_dropped_spaces = false;

bool holds_text(const Node* element) {
  if (!element->has(kHoldsText)) return false;
  // The flag is not enough, since an edit may have removed the text.
  const Node* child = element->first();
  while (child && (!child->is_text() || child->has(kSourceBlank))) child = child->next();
  return element->value || child;
}

View gather_text(Node* node) {
  Node* only = node->first();
  if (!includes_dropped_spaces && !only) return node->text();
  if (!includes_dropped_spaces && !node->value && !only->next_sibling && only->is_text()) return only->text();
  gathered.clear();
  if (includes_dropped_spaces || holds_text(node)) {
    gather_with_spaces(node);
  } else {
    for (Node* below = node; below; below = next_within(below, node))
      if (below->value && (below->is_element() || below->is_text())) gathered.add(below->text());
  }
  *gathered.reserve(0) = 0;
  return gathered.view();
}

std::string joined_words(Node* node) {
  std::string words;
  View before;
  bool is_after_space = false;
  auto on_text = [&](View text) {
    if (text.empty() || !words.empty()) return;
    if (is_after_space) words = join_adjacent_words(before, text);
    before = text;
    is_after_space = false;
  };
  auto on_node = [&](const Node* holder) {
    View text = holder->text();
    if (!holder->is_text() || !holder->first_space) return on_text(text);
    // In a merged text, white space was dropped wherever `text` and `first_space` differ.
    for (const char* spaced = holder->first_space; !text.empty();) {
      size_t shared = std::mismatch(text.begin(), text.end(), spaced).first - text.begin();
      on_text(text.substr(0, shared));
      text.remove_prefix(shared);
      spaced += shared + 1;
      is_after_space = !text.empty();
    }
  };
  if ((node->first_child || node->first_space) && !holds_text(node))
    for_each_run(node, on_node, [&](View) { is_after_space = true; });
  return words;
}

std::string joined_words(const Node* text, const Node* next) {
  bool is_separated = false;
  const Node* node = text;
  do {
    is_separated |= node->is_element() && node->first_space;
    if (node->first_child) {
      node = node->first();
      continue;
    }
    for (; !node->next_sibling && node->parent; node = node->up()) is_separated |= node->space_after != nullptr;
    is_separated |= node->space_after != nullptr;
    node = node->next();
  } while (node && !node->is_text());
  return is_separated && node && node == next ? join_adjacent_words(text->text(), next->text()) : std::string();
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
  CdataParts own = piece->storage ? piece->storage->cdata : CdataParts{};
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

  keep_spaced_text(first, arena);
  CdataParts cdata;
  size_t offset = 0;
  for (Node* piece = first; remembers_cdata && piece && piece->is_text(); piece = piece->next()) {
    cdata.take_from(piece, std::exchange(offset, offset + piece->value_size), arena);
    piece->storage = nullptr;
  }
  if (cdata.first) first->storage = arena.make<TextStorage>(TextStorage{nullptr, nullptr, cdata});

  char* merged = arena.reserve(size);
  char* end = copy_bytes(first->marked_text(), merged);
  for (Node* piece = first->next(); piece && piece->is_text(); piece = first->next()) {
    end = copy_bytes(piece->marked_text(), end);
    if (piece->has(kKeepsEntity)) first->set(kKeepsEntity);
    if (!piece->has(kSourceBlank)) first->set(kSourceBlank, false);
    first->space_after = piece->space_after;
    piece->detach();
  }
  *end = 0;
  if (!first->has(kKeepsEntity)) arena.commit(end + 1);
  first->set_text(first->has(kKeepsEntity) ? store_marked({merged, size}, arena) : View(merged, size));
  first->set_type(pugi::node_pcdata);
}

}  // namespace xmlsift
