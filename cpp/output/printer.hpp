#pragma once

#include "output/formatter.hpp"
#include "tree/node.hpp"

namespace xmlsift {

enum class Extent {
  content,
  node,
  standalone,  // the node, with the namespaces that it inherits and uses
  saved,       // and with what XPath does not see: the prolog, white space kept for layout, and where CDATA was
};

// Writes a node out as markup. The result is valid until the next call. What is saved is to be read with `whitespace`.
View print(const Ref& ref, Extent extent, const Layout& layout, Whitespace whitespace = Whitespace::automatic,
           const SourceStyle& style = {});

}  // namespace xmlsift
