#pragma once

#include "template/plan.hpp"

namespace xmlsift {

// Checks that a list template can be evaluated a record at a time, and finds the steps that lead from an ancestor
// of the record to a header. Returns false at an error.
bool check_streamable(Plan& plan, std::vector<Ast*>& header_steps);

// Rewrites the syntax trees for streaming, so it must run after `Analysis`.
void adapt_to_streaming(Plan& plan, const std::vector<Ast*>& header_steps);

}  // namespace xmlsift
