// Evaluates once what would otherwise be evaluated again for every item or every node of a predicate:
// a part that starts at the root, or, once per ancestor, a part that starts with "..".
#pragma once

#include <memory>
#include <vector>

#include "base/buffer.hpp"
#include "xpath/compiler.hpp"

namespace xmlsift {

struct Memo : Function {
  uint32_t levels_up = 0;
  bool filled = false;
  const Node* anchor = nullptr;
  double scalar = 0;
  Buffer<char> text;
  Buffer<Ref> set;
};

class Memos {
 public:
  // `repeated` says that the whole expression is evaluated more than once.
  void install(XPathCompiler& compiler, Ast* expression, bool repeated);

  // Before each evaluation, and after it to give the memory back.
  void forget();

 private:
  void install_above(XPathCompiler& compiler, Ast* expression, uint32_t known_levels);

  std::vector<std::unique_ptr<Memo>> memos_;
};

}  // namespace xmlsift
