#pragma once

#include "output/formatter.hpp"
#include "tree/node.hpp"

namespace xmlsift {

enum class Extent {
  start_tag,
  content,
  node,
  // Writes the node with the white space that was dropped from it.
  spaced,
  // Writes the node with the namespace declarations that it inherits and uses.
  standalone,
  // Combines `spaced` and `standalone`.
  whole,
  // Extends `standalone` with what XPath does not see: the prolog, white space kept for layout, and CDATA sections.
  saved,
};

// Returns a node as markup, which is valid until the next call. For `Extent::saved`, `whitespace` is the mode in which
// the markup will be read back.
View print(const Ref& ref, Extent extent, const Layout& layout, Whitespace whitespace = Whitespace::automatic,
           const SourceStyle& style = {});

// Appends `text` to `out`, escaped so that parsing gives the same text back.
void append_escaped(View text, bool in_attribute, Buffer<char>& out);

// Returns whether the last `print` wrote an unresolved entity reference.
bool printed_entity();

}  // namespace xmlsift
