#include "text/parts.hpp"

#include "xpath/numbers.hpp"

namespace xmlsift {

void read_part(Instructions<TextPart>& in, Part& part) {
  part.kind = in.next();
  if (part.kind == TextPart::key) {
    part.label = in.first;
    part.place = whole_number(in.second);
    part.kind = in.next();
  }
  if (!in.second.empty()) part.column = whole_number(in.second);
  part.text = in.first;
  size_t children = 0;
  switch (part.kind) {
    case TextPart::given_number:
    case TextPart::given_boolean:
      part.number = to_number(in.first);
      break;
    case TextPart::object:
      children = whole_number(in.first);
      break;
    case TextPart::field:
      part.is_required = in.first == "required";
      children = 1 + (in.first == "default");
      break;
    case TextPart::declared:
    case TextPart::list:
    case TextPart::first:
    case TextPart::keyed:
    case TextPart::tree:
      children = 1;
      break;
    default:
      break;
  }
  while (children-- > 0) read_part(in, part.children.emplace_back());
}

}  // namespace xmlsift
