#pragma once

#include "output/formatter.hpp"
#include "tree/node.hpp"

namespace xmlsift {

enum class Extent {
  content,
  node,
  standalone,  // the node, with the namespaces that it inherits and uses
  saved,       // the node, with what is no node to XPath: the prolog, and white space kept for layout
};

// Writes a node out as markup. The result is valid until the next call.
View print(const Ref& ref, Extent extent, const Layout& layout);

}  // namespace xmlsift
