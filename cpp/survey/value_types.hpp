// This finds the declared types that a value does not fit, for --typed.
#pragma once

#include "base/contract.hpp"
#include "base/view.hpp"

namespace xmlsift {

// A path with all these flags is text, whatever its other values are.
constexpr uint32_t kFitsNoType = kSurveyFlagHasNonDecimal | kSurveyFlagHasNonBoolean | kSurveyFlagHasNonDate;

// Returns a path's `flags` with those of one more value, which must be trimmed and not empty.
uint32_t with_type_flags(uint32_t flags, View value, size_t first_value_size);

}  // namespace xmlsift
