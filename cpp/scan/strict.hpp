// These are the well-formedness rules that only `strict` enforces. Each returns false after recording an error.
#pragma once

#include "base/name_table.hpp"
#include "scan/references.hpp"
#include "scan/tokens.hpp"

namespace xmlsift::strict {

bool check_name(View name);
bool check_tag(View name, const Tag& tag, NameSet& seen);
bool reject_second_root(View name);
bool check_text(View text);
bool check_reference(const char* at, const Reference& reference);
bool check_markup(Markup kind, View token);

}  // namespace xmlsift::strict
