// Walks along siblings that stop early, where pugixml would first collect them all.
#pragma once

#include "xpath/cache.hpp"

namespace xmlsift {

// For `following-sibling::a[2]` and `count(preceding-sibling::a)`, on either axis and with any predicates before
// that do not depend on position. Otherwise null.
std::unique_ptr<Cache> plan_sibling_walk(Ast* expression);

}  // namespace xmlsift
