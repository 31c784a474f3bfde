// Finds the parts of a plan's expressions that would take quadratic time, and puts a cache in the place of each.
#pragma once

#include <memory>
#include <vector>

#include "xpath/cache.hpp"

namespace xmlsift {

class Caches {
 public:
  // `repeated` says that the whole expression is evaluated more than once.
  void install(XPathCompiler& compiler, Ast* expression, bool repeated, bool in_stream);

  // Call this before each evaluation, and after it to free the memory.
  void forget() {
    if (!caches_.empty()) forget_all();
  }

  // In a stream, call this before each record, and when the element at `depth` ends.
  void forget_from(size_t depth) {
    for (auto& cache : caches_)
      if (!cache->holds_only_doc) cache->forget_from(depth);
  }

  const OpenAncestors* open = nullptr;
  // This is the edit counter of the open documents, or 0 for other input. Indexes are kept while it stays the same.
  uint64_t version = 0;

 private:
  // This limits the syntax nodes that rewriting copies, since unions in the predicates of unions grow exponentially.
  static constexpr size_t kMaxCopies = 1 << 14;

  void install_above(Ast* expression, uint32_t known_levels);
  void add(Ast* expression, std::unique_ptr<Cache> cache);
  void forget_all();

  std::vector<std::unique_ptr<Cache>> caches_;
  XPathCompiler* compiler_ = nullptr;
  bool in_stream_ = false;
  size_t copies_left_ = kMaxCopies;
  uint64_t indexed_version_ = 0;
  uint32_t given_version_ = 0;
};

}  // namespace xmlsift
