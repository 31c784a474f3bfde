#pragma once

#include "tree/node.hpp"

namespace xmlsift {

// Aborts unless `ours`, the whole of `document` with all its white space, is the tree that pugixml's own parser
// builds. Where that refuses the document, or one of the known departures applies, it does nothing.
void expect_stock_tree(View document, Node* ours);

}  // namespace xmlsift
