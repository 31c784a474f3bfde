#include "xpath/given_documents.hpp"

#include "tree/text.hpp"

namespace xmlsift {

GivenDocuments given_documents;

void GivenDocuments::clear() {
  entries_.clear();
  node_count_ = 0;
  keep_entities = drop_spaces = false;
  ++version;
}

void GivenDocuments::add(View name, Tree* tree) {
  entries_.push_back({std::string(name), std::unique_ptr<Tree>(tree)});
  node_count_ = number_nodes(tree->root, kFirstOrder + node_count_) - kFirstOrder;
  keep_entities |= has_kept_entities;
  drop_spaces |= has_dropped_spaces;
}

Node* GivenDocuments::find(View name) const {
  for (const Entry& entry : entries_)
    if (View(entry.name) == name) return entry.tree->root;
  return nullptr;
}

}  // namespace xmlsift
