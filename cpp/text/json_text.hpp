#pragma once

#include "text/record.hpp"

namespace xmlsift {

// Appends what JSON.stringify would give.
void write_json_text(const Value& value, Buffer<char>& out);
void write_json_string(View text, Buffer<char>& out);

// JavaScript lists the keys that are array indexes first, by their value. All others have one rank.
uint64_t rank_of_key(View key);

}  // namespace xmlsift
