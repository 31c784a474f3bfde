// What the scanner hands to its sink.
#pragma once

#include <cstdint>
#include <span>

#include "base/buffer.hpp"
#include "base/contract.hpp"
#include "base/text.hpp"

namespace xmlsift {

struct Node;
struct State;

struct TagAttribute {
  View name;
  View value;
};

struct Tag {
  std::span<const TagAttribute> attributes;
  bool has_xml_names;    // some attribute may be xml:space or declare a namespace
  bool decoded = false;  // the values need no more decoding
  size_t defaulted = 0;  // how many of the last attributes the DTD supplied

  // The value of xml:space, if any.
  View space_handling() const {
    for (const TagAttribute& attribute : attributes)
      if (same(attribute.name, "xml:space")) return attribute.value;
    return {};
  }
};

// How the element whose last tag ends at `tag_end` was closed.
inline EmptyTags closing_of(const char* tag_end) {
  return tag_end[-2] != '/' ? EmptyTags::expanded : is_space(tag_end[-3]) ? EmptyTags::spaced : EmptyTags::tight;
}

enum class Markup { comment, cdata, instruction, declaration, doctype, outer_space };

struct OpenElement {
  enum Flags : uint32_t { kWantsText = 1, kOutsideRoot = 2, kFirstSinkFlag = 4 };

  View name;
  uint32_t flags;
  // The rest is the sink's. It lives here so that an element costs one push.
  uint32_t first_blank;
  State* state;
  Node* node;
};

// The stack of open elements, on top of an entry that stands for the document.
class OpenElements {
 public:
  void reset(size_t max_depth);

  OpenElement* base() const { return entries_.begin(); }
  size_t depth() const { return top - base(); }
  bool has_had_root() const { return base()[1].name.data() != nullptr; }
  void note_root() { base()[1].name = base()->name; }

  // For when `top` has reached `last`: makes room, or refuses the tag at `at` as too deep.
  bool grow(const char* at);

  OpenElement* top = nullptr;
  OpenElement* last = nullptr;
  Buffer<TagAttribute> attributes;  // of the tag being read
  View declaration;                 // one that the scanner has stopped behind, for the reader to judge
  bool allows_boms = false;         // between documents
  bool allows_controls = true;      // before the root
  bool is_standalone = false;       // by the last XML declaration

 private:
  Buffer<OpenElement> entries_;
  size_t max_depth_ = 0;
};

}  // namespace xmlsift
