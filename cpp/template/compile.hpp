#pragma once

#include "template/plan.hpp"

namespace xmlsift {

// Compiles a program, which src/engine/program.ts describes, and writes the type of each of its values to the
// tape. Returns null at an error.
std::unique_ptr<Plan> compile_plan(View program);

}  // namespace xmlsift
