#pragma once

#include "template/plan.hpp"

namespace xmlsift {

// Fills a plan from its `program`, and writes the type of each of its values to the tape. Returns false at an error.
bool read_program(Plan& plan);

}  // namespace xmlsift
