#pragma once

#include "template/plan.hpp"

namespace xmlsift {

// Checks that a list template can be evaluated a record at a time, and adapts its predicates to that.
// Returns false at a fault.
bool prepare_for_streaming(Plan& plan);

}  // namespace xmlsift
