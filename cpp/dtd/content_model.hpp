#pragma once

#include "dtd/cursor.hpp"

namespace xmlsift {

// Checks the syntax of an ELEMENT declaration, from behind its keyword. Nothing in it is applied.
bool check_element_declaration(Cursor& cursor);

}  // namespace xmlsift
