#pragma once

namespace xmlsift {

// The next place that only the slow-path sink can read, or `end`: a reference to an entity, and under `strict` also a
// reference that is in error, or "]]>". It does not know where it is, so one in a comment counts too.
const char* find_slow_path_trigger(const char* at, const char* end, bool strict);

}  // namespace xmlsift
