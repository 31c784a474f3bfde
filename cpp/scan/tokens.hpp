// These are the types that the scanner passes to its sink.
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
  bool has_xml_names;    // An attribute may be xml:space or declare a namespace.
  bool decoded = false;  // The values are already decoded.
  size_t defaulted = 0;  // This many attributes at the end are defaults from the DTD.

  // Returns the value of xml:space, or an empty view.
  View space_handling() const {
    for (const TagAttribute& attribute : attributes)
      if (same(attribute.name, "xml:space")) return attribute.value;
    return {};
  }
};

// Returns how an element was closed, given the end of its last tag.
inline EmptyTags closing_of(const char* tag_end) {
  return tag_end[-2] != '/' ? EmptyTags::expanded : is_space(tag_end[-3]) ? EmptyTags::spaced : EmptyTags::tight;
}

enum class Markup { comment, cdata, instruction, declaration, doctype, outer_space };

struct OpenElement {
  enum Flags : uint32_t { kWantsText = 1, kOutsideRoot = 2, kFirstSinkFlag = 4, kIsIndexed = 1U << 31 };

  View name;
  uint32_t flags;
  // The remaining fields belong to the sink. They are stored here so that opening an element costs only one push.
  uint32_t first_blank;
  State* state;
  Node* node;
};

// This is the stack of open elements. Its bottom entry stands for the document.
class OpenElements {
 public:
  void reset(size_t max_depth);

  OpenElement* base() const { return entries_.begin(); }
  size_t depth() const { return top - base(); }
  bool has_had_root() const { return base()[1].name.data() != nullptr; }
  void note_root() { base()[1].name = base()->name; }

  // Called when `top` has reached `last`. It grows the stack, or rejects the tag at `at` as nested too deeply.
  bool grow(const char* at);

  OpenElement* top = nullptr;
  OpenElement* last = nullptr;
  Buffer<TagAttribute> attributes;  // These belong to the tag being read.
  View declaration;                 // The scanner has stopped after this declaration, for `Reader` to check it.
  bool allows_boms = false;         // Byte order marks may stand between documents.
  bool allows_controls = true;      // Control characters may stand before the root.
  bool is_standalone = false;       // The last XML declaration said standalone="yes".

 private:
  Buffer<OpenElement> entries_;
  size_t max_depth_ = 0;
};

}  // namespace xmlsift
