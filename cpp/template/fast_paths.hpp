#pragma once

#include "template/plan.hpp"

namespace xmlsift {

// Installs caches in a plan's expressions, and chooses a direct walk of the DOM for those that are plain paths.
void add_fast_paths(Plan& plan);

}  // namespace xmlsift
