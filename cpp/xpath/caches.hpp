// Finds the parts of a plan's expressions that would take quadratic time, and puts a cache in the place of each.
#pragma once

#include <memory>
#include <vector>

#include "xpath/cache.hpp"

namespace xmlsift {

class Caches {
 public:
  // `repeated` says that the whole expression is evaluated more than once. A stream has no use for memos, since it
  // forgets everything with each record.
  void install(XPathCompiler& compiler, Ast* expression, bool repeated, bool with_memos);

  // Before each evaluation, and after it to give the memory back.
  void forget() {
    if (!caches_.empty()) forget_all();
  }

  // Of the open documents, or 0. Indexes last while it stays the same.
  uint64_t version = 0;

 private:
  void install_above(Ast* expression, uint32_t known_levels);
  void forget_all();

  std::vector<std::unique_ptr<Cache>> caches_;
  XPathCompiler* compiler_ = nullptr;
  bool with_memos_ = false;
  uint64_t indexed_version_ = 0;
};

}  // namespace xmlsift
