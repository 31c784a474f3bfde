#pragma once

namespace xmlsift {

// The next place that only the careful sink can read, or `end`: a reference to an entity, and under `strict` also a
// reference that is in error, or "]]>". It does not know where it is, so one in a comment counts too.
const char* find_doubt(const char* at, const char* end, bool strict);

}  // namespace xmlsift
