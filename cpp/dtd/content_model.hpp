#pragma once

#include "dtd/cursor.hpp"

namespace xmlsift {

// Checks the syntax of an ELEMENT declaration, starting after its keyword. The declaration is not applied.
bool check_element_declaration(Cursor& cursor);

}  // namespace xmlsift
