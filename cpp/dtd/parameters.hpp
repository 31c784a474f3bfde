// Only an external subset may have parameter entities inside declarations, and conditional sections.
#pragma once

#include "dtd/cursor.hpp"
#include "dtd/entities.hpp"

namespace xmlsift {

// Moves `cursor` past the next `stop` outside quotes, and appends what it passed, with its parameter entities
// replaced. Sets `is_unknown` if one of those is undeclared or external. Returns false at an error.
bool expand_until(Cursor& cursor, char stop, Entities& entities, Buffer<char>& out, bool& is_unknown);

// Moves `cursor` from inside an ignored section to just after its end.
bool skip_ignored_section(Cursor& cursor);

}  // namespace xmlsift
