// Runs one pass over one input, from its first byte to the result on the tape.
#pragma once

#include "read/reader.hpp"
#include "template/evaluator.hpp"

namespace xmlsift {

class Pass {
 public:
  void begin(const ReadOptions& options);

  // Call this after the last piece. It evaluates, converts or formats, as the plan says. Returns false at an error.
  bool finish();

  // Returns the node that the input was built under.
  Node* built() const { return built_; }

  Evaluator evaluator;
  Reader reader{evaluator};

 private:
  Plan* plan_ = nullptr;
  Whitespace whitespace_{};
  Node* built_ = nullptr;
  Tree tree_;
};

}  // namespace xmlsift
