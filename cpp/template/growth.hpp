#pragma once

#include "template/plan.hpp"

namespace xmlsift {

// At worst a plan takes time in proportion to the input's size, times its number of nodes to this power.
// It is infinite where a regular expression or a tree is involved. The answer may be too large, never too small.
double growth_of(const Plan& plan);

}  // namespace xmlsift
