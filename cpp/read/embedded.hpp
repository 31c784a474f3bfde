// The documents that parse-xml() opens.
#pragma once

#include "base/contract.hpp"

namespace xmlsift {

// They are read with `options`. They are built in `owner`, or else last until the next call of either of these.
void begin_embedded(const ReadOptions& options, Tree* owner);
void drop_embedded();

}  // namespace xmlsift
