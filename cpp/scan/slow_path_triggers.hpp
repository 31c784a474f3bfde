#pragma once

namespace xmlsift {

// Returns the next position that only the slow-path sink can read, or `end`. A trigger is an entity reference, and
// under `strict` also a malformed reference or "]]>". The search ignores context, so one in a comment counts too.
const char* find_slow_path_trigger(const char* at, const char* end, bool strict);

}  // namespace xmlsift
