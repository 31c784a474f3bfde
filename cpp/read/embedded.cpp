#include "read/embedded.hpp"

#include "base/error.hpp"
#include "read/reader.hpp"

namespace xmlsift {
namespace {

struct Embedded {
  Embedded() {
    plan.purpose = Purpose::document;
    // Reference mode avoids IndexedFinder, whose single index may be in use for the outer input.
    plan.reference_mode = true;
    plan.pattern.need_throughout(kNeedsEverything);
  }

  Plan plan;
  Evaluator evaluator;
  Reader reader{evaluator};
  Tree own;
};

Embedded* embedded = nullptr;
ReadOptions outer_options;
Tree* owner_tree = nullptr;

// Nodes of embedded documents sort after those of the outer document, in the order in which they were parsed.
constexpr uint32_t kFirstOrder = 1U << 31;
uint32_t next_order = kFirstOrder;

Tree& embedded_tree() {
  if (!embedded) embedded = new Embedded;
  return owner_tree ? *owner_tree : embedded->own;
}

}  // namespace

void begin_embedded(const ReadOptions& options, Tree* owner) {
  outer_options = options;
  owner_tree = owner;
  drop_embedded();
}

void drop_embedded() {
  if (embedded) embedded->own.arena.clear();
  next_order = kFirstOrder;
}

Node* parse_embedded(View text) {
  Tree& tree = embedded_tree();
  ReadOptions options = outer_options;
  options.plan = &embedded->plan;
  options.fragment_of = options.fragment_before = nullptr;
  options.is_embedded = true;
  options.expected_bytes = 0;
  if (text.starts_with(kByteOrderMark)) text.remove_prefix(kByteOrderMark.size());

  std::string undeclared = tree.undeclared;
  Node* root = embedded->reader.begin(tree, options);
  copy_bytes(text, embedded->reader.reserve(text.size()));
  bool is_read = embedded->reader.feed(text.size(), Ending::last);
  tree.undeclared = undeclared;
  if (!is_read) {
    current_error.cause = "parse-xml() cannot read its text: " + current_error.cause;
    return nullptr;
  }
  next_order = number_nodes(root, next_order);
  return root;
}

Node* embed_texts(View parts) {
  Arena& arena = embedded_tree().arena;
  Node* root = arena.make<Node>(pugi::node_document);
  while (!parts.empty()) {
    View part = view_of(parts.data());
    Node* node = arena.make<Node>(pugi::node_pcdata);
    node->set_text(arena.copy(part));
    root->append(node);
    parts.remove_prefix(part.size() + 1);
  }
  next_order = number_nodes(root, next_order);
  return root;
}

}  // namespace xmlsift
