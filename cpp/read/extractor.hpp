// Writes records as markup, with events for the start and end of their ancestors. See `ExtractEvent`.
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

  // Returns false after recording an error at `at`.
  bool add_record(Node* record, const char* at);

  // Called when an element outside any record has ended. The root's `depth` is 1.
  void close(size_t depth);

 private:
  // These are the open elements whose start tags have been written, outermost first.
  Buffer<Node*> written_ancestors_;
  Buffer<Node*> ancestors_;
  // The host has at most this many elements open, including those from an earlier reader.
  size_t max_open_depth_ = SIZE_MAX;
  const Node* latest_ = nullptr;
};

}  // namespace xmlsift
