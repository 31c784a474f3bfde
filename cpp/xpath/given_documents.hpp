// Given documents are those of the `documents` option, which doc() returns. They outlast the inputs that are read.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "tree/node.hpp"

namespace xmlsift {

class GivenDocuments {
 public:
  void clear();

  // Takes over `tree`, which must be the last one that was read.
  void add(View name, Tree* tree);

  // Returns the document node, or null if no document has that name.
  Node* find(View name) const;

  static bool holds(const Node* node) { return node->order > kFirstOrder; }

  // This changes whenever the documents do.
  uint32_t version = 0;
  // These are the flags of tree/text.hpp, for all the documents together.
  bool keep_entities = false;
  bool drop_spaces = false;

 private:
  // Their nodes sort after those of the input, and after those that parse-xml() and tokenize() make.
  static constexpr uint32_t kFirstOrder = 3U << 30;

  struct Entry {
    std::string name;
    std::unique_ptr<Tree> tree;
  };

  std::vector<Entry> entries_;
  uint32_t node_count_ = 0;
};

extern GivenDocuments given_documents;

}  // namespace xmlsift
