#pragma once

#include "dtd/attribute_rules.hpp"
#include "dtd/entities.hpp"

namespace xmlsift {

struct DoctypeOptions {
  bool strict;
  bool standalone;
};

// Reads a DOCTYPE and its internal subset. Nothing external is ever opened. Returns false at an error.
bool read_doctype(View token, DoctypeOptions options, Entities& entities, AttributeRules& rules);

// Reads the subset that the caller has supplied. An error in it is put at `root`, with its line in the cause.
bool read_external_subset(View text, const char* root, bool strict, Entities& entities, AttributeRules& rules);

}  // namespace xmlsift
