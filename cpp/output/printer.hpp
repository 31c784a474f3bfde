#pragma once

#include "output/formatter.hpp"
#include "tree/node.hpp"

namespace xmlsift {

enum class Extent {
  start_tag,
  content,
  node,
  spaced,      // the node, with the white space in it that was dropped
  standalone,  // the node, with the namespaces that it inherits and uses
  whole,       // both of those
  saved,  // standalone, and with what XPath does not see: the prolog, white space kept for layout, and where CDATA was
};

// Writes a node out as markup. The result is valid until the next call. What is saved is to be read with `whitespace`.
View print(const Ref& ref, Extent extent, const Layout& layout, Whitespace whitespace = Whitespace::automatic,
           const SourceStyle& style = {});

// Appends markup that is read as the decoded `text`.
void append_escaped(View text, bool in_attribute, Buffer<char>& out);

// Whether what was last printed has an entity that was kept as written.
bool printed_entity();

}  // namespace xmlsift
