#pragma once

#include "pass.hpp"

namespace xmlsift {

// Opens `document`, makes an edit for each three bytes of `script`, with `text` as its text or markup, and aborts
// unless what is saved reads back as the same tree.
void expect_edits_to_be_saved(Pass& pass, Plan& plan, View document, View script, View text);

}  // namespace xmlsift
