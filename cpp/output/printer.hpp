#pragma once

#include "base/buffer.hpp"
#include "tree/node.hpp"

namespace xmlsift {

// As `Layout::indent`, beside a number of spaces. Mirrored in src/operations/layout.ts.
constexpr int kIndentWithTabs = -1;
constexpr int kNoIndent = -2;  // add nothing, not even line ends

// Mirrored in src/operations/layout.ts.
enum Omit : uint32_t { kOmitDeclaration = 1, kOmitDoctype = 2, kOmitComments = 4, kOmitInstructions = 8 };

struct Layout {
  int indent = kNoIndent;
  uint32_t omit = 0;
  bool keeps_blanks = false;  // all white space is content, not layout
  bool verbatim = false;      // values are source text, escaped already
  bool saves = false;         // also write what is no node to XPath
  bool content_only = false;
};

void print(const Ref& ref, const Layout& layout, Buffer<char>& out);

}  // namespace xmlsift
