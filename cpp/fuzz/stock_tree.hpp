#pragma once

#include "tree/node.hpp"

namespace xmlsift {

// Aborts unless `ours` equals the tree that pugixml's own parser builds. `ours` must be all of `document`, with all its
// white space. Nothing is checked if pugixml rejects the document, or if a known difference applies.
void expect_stock_tree(View document, Node* ours);

}  // namespace xmlsift
