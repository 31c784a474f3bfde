// Embedded documents are those that parse-xml() parses from text, and those that hold the parts of tokenize().
#pragma once

#include "base/contract.hpp"

namespace xmlsift {

// Later embedded documents are read with `options` and built in `owner`. With no owner, they last until the next call
// of `begin_embedded` or `drop_embedded`.
void begin_embedded(const ReadOptions& options, Tree* owner);
void drop_embedded();

}  // namespace xmlsift
