// The parts of a record, as a text writer needs to know them.
#pragma once

#include <cstdint>
#include <vector>

#include "base/contract.hpp"
#include "base/instructions.hpp"

namespace xmlsift {

struct Part {
  static constexpr size_t kNoColumn = SIZE_MAX;

  TextPart kind{};
  size_t column = kNoColumn;  // of CSV, if this is one cell
  View text;                  // a given string
  double number = 0;          // a given number or boolean
  bool is_required = false;
  View label;        // in an object: its key as JSON, with the colon
  size_t place = 0;  // in an object: the child that JavaScript lists in this one's place
  // A field has its default second.
  std::vector<Part> children;
};

// Reads the next part and all below it.
void read_part(Instructions<TextPart>& in, Part& part);

}  // namespace xmlsift
