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

// Reads the external subset from the `dtd` option. An error in it is reported at `root`, and the message gives its line
// in the DTD.
bool read_external_subset(View text, const char* root, bool strict, Entities& entities, AttributeRules& rules);

}  // namespace xmlsift
