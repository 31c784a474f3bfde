#pragma once

#include "text/record.hpp"

namespace xmlsift {

// Appends what JSON.stringify would give.
void write_json_text(const Value& value, Buffer<char>& out);

}  // namespace xmlsift
