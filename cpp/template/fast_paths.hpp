#pragma once

#include "template/plan.hpp"

namespace xmlsift {

// Gives a plan's expressions their plain paths and memos.
void add_fast_paths(Plan& plan);

}  // namespace xmlsift
