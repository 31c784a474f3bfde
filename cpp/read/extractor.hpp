// Writes records as markup, and tells when their ancestors start and end. See `Extracted`.
#pragma once

#include "base/buffer.hpp"
#include "tree/node.hpp"

namespace xmlsift {

class Extractor {
 public:
  void begin() {
    written_ancestors_.clear();
    max_open_depth_ = SIZE_MAX;
    latest_ = nullptr;
  }

  // Returns false at an error, whose place is `at`.
  bool add_record(Node* record, const char* at);

  // An element that lies in no record has ended. The root's `depth` is 1.
  void close(size_t depth);

 private:
  Buffer<Node*> written_ancestors_;  // the open elements whose tags have been written, from the root down
  Buffer<Node*> ancestors_;
  size_t max_open_depth_ = SIZE_MAX;  // that the host may have, also from an earlier reader
  const Node* latest_ = nullptr;
};

}  // namespace xmlsift
