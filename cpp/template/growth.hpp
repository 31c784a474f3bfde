#pragma once

#include "template/plan.hpp"

namespace xmlsift {

// Returns an exponent `k` such that the plan's worst-case time is proportional to the input's size times its number of
// nodes to the power `k`. It is infinite for a regular expression or a tree. It may be too large, but never too small.
double growth_of(const Plan& plan);

}  // namespace xmlsift
