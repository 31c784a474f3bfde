// A tree of parts describes the shape of a record for the text writers.
#pragma once

#include <cstdint>
#include <vector>

#include "base/contract.hpp"
#include "base/instructions.hpp"

namespace xmlsift {

struct Part {
  static constexpr size_t kNoColumn = SIZE_MAX;

  TextPart kind{};
  size_t column = kNoColumn;  // This is the CSV column, if the part is one cell.
  View text;                  // This is the value of a constant string.
  double number = 0;          // This is the value of a constant number or boolean.
  bool is_required = false;
  View label;        // For a member of an object, this is its key as JSON, with the colon.
  size_t place = 0;  // For a member of an object, this is the index of the member that JavaScript lists here.
  // The second child of a field is its default.
  std::vector<Part> children;
};

// Reads the next part and its descendants.
void read_part(Instructions<TextPart>& in, Part& part);

}  // namespace xmlsift
