#pragma once

#include "template/plan.hpp"

namespace xmlsift {

// How costly a plan usually is for each byte of input. Unlike `growth_of`, this is an estimate and not a bound.
PlanCost cost_of(const Plan& plan);

}  // namespace xmlsift
