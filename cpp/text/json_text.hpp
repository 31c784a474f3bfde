#pragma once

#include "text/record.hpp"

namespace xmlsift {

// Appends what JSON.stringify would give.
void write_json_text(const Value& value, Buffer<char>& out);
void write_json_string(View text, Buffer<char>& out);

// Returns a key's rank in JavaScript's property order. Array indexes come first, by value, and all other keys tie.
uint64_t rank_of_key(View key);

}  // namespace xmlsift
