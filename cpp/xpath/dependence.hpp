// What the value of an expression depends on.
#pragma once

#include <limits>

#include "xpath/function.hpp"

namespace xmlsift {

constexpr uint32_t kAtRoot = std::numeric_limits<uint32_t>::max();

// The length of a path of nothing but "..", or 0.
uint32_t parent_steps(const Ast* path);

// It depends on the context only through its ancestor this many levels up. current() is no part of the context.
uint32_t levels_up(const Ast* expression);

// Anywhere in it, predicates included.
bool uses_current(const Ast* expression);
bool uses_variable(const Ast* expression);
bool reads_header(const Ast* expression);
bool parses_xml(const Ast* expression);

// To evaluate it where XPath would not have could cause an error, now or when a header comes late.
bool may_fail(const Ast* expression);

// A step that stays at or below its source.
bool goes_down(const Ast* step);

// It gives the same for the same context, as long as the document does not change.
inline bool is_closed(const Ast* expression) { return !uses_current(expression) && !uses_variable(expression); }

}  // namespace xmlsift
