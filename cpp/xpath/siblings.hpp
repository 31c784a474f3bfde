// These walks along siblings stop early, where pugixml would first collect all the siblings.
#pragma once

#include "xpath/cache.hpp"

namespace xmlsift {

// Returns a cache for `following-sibling::a[2]` or `count(preceding-sibling::a)`, and null for other expressions.
// Either axis works, as do earlier predicates that do not depend on position.
std::unique_ptr<Cache> plan_sibling_walk(Ast* expression);

}  // namespace xmlsift
