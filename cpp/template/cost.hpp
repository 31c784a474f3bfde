#pragma once

#include "template/plan.hpp"

namespace xmlsift {

// Estimates a plan's usual cost for each byte of input. Unlike `growth_of`, this is not a bound.
PlanCost cost_of(const Plan& plan);

}  // namespace xmlsift
