// These string functions count characters, not bytes.
#pragma once

#include "base/buffer.hpp"
#include "base/contract.hpp"
#include "base/text.hpp"

namespace xmlsift {

// Returns the characters whose position, counted from 1, is at least `first` and less than `end`.
View characters_between(View text, double first, double end);

void translate_characters(View text, View from, View to, Buffer<char>& out);

// Changes the case of ASCII text as the host would, which avoids a call to JavaScript.
void change_ascii_case(Request request, View text, Buffer<char>& out);

}  // namespace xmlsift
