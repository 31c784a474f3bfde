#pragma once

namespace xmlsift {

// Each of these includes the ones before it. `section_ends` stands for "]]>".
enum class Triggers { entities, bad_references, section_ends };

// Returns the next position that only the slow-path sink can read, or `end`. The search ignores context, so a trigger
// in a comment counts too.
const char* find_slow_path_trigger(const char* at, const char* end, Triggers triggers);

}  // namespace xmlsift
