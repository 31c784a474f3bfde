#pragma once

#include "dtd/attribute_rules.hpp"
#include "dtd/entities.hpp"

namespace xmlsift {

// The end of the DOCTYPE that starts at `at`, or null if the input does not reach it.
const char* find_doctype_end(const char* at, const char* end);

struct DoctypeOptions {
  bool strict;
  bool standalone;
};

// Reads a DOCTYPE and its internal subset. Nothing external is ever opened. Returns false at a fault.
bool read_doctype(View token, DoctypeOptions options, Entities& entities, AttributeRules& rules);

}  // namespace xmlsift
