// Writes toJson's tape straight from the scanner, with no tree in between. json.cpp is the reference implementation,
// and also does what this does not: the `arrays` option, and dropping prefixes.
#pragma once

#include "base/arena.hpp"
#include "base/name_table.hpp"
#include "json/json.hpp"
#include "scan/references.hpp"
#include "scan/tokens.hpp"

namespace xmlsift {

class JsonSink {
 public:
  static constexpr bool kSeesAllText = false;
  static constexpr bool kChecksDeclaration = false;

  // The tape is its own until `finish`.
  void begin(Whitespace whitespace, KeepsText keeps, Verbatim verbatim);
  static void finish();

  bool open(OpenElement* element, const Tag& tag);
  bool close(OpenElement* element, const char* tag_end);
  bool text(OpenElement* element, View source);
  bool markup(OpenElement* element, Markup kind, View token, Decoding decoding = Decoding::line_ends);

  // As the builder's.
  void decoded_text(OpenElement* element, View text, bool blank);

 private:
  enum Flags : uint32_t {
    kPreserves = OpenElement::kFirstSinkFlag,
    kHasText = kPreserves << 1,
    kAfterElement = kPreserves << 2,
    kAfterInlineSpace = kPreserves << 3,
    kHasChildren = kPreserves << 4,
    kHasAttributes = kPreserves << 5,
    kHasCdata = kPreserves << 6,
  };

  // Where an open element last had a member of some name.
  struct Member {
    uint32_t depth = 0;
    uint32_t first_entry = 0;
  };

  // Keys outlive a document, since the next one mostly has the same.
  struct Key {
    View name;
    Key* next = this;  // the one that followed it last time
    uint32_t document = 0;
    uint32_t on_tape = 0;
    uint32_t tag = 0;  // the entry of the last element that had it as an attribute
    Member member;
  };

  struct Shadowed {
    Key* key;
    Member member;
  };

  // White space behind CDATA, which counts only if other text turns up, or it lies between two elements on one line.
  struct HeldBlank {
    uint32_t offset, size;
  };

  // An open element's entry, and where its parts of the stacks start.
  struct Frame {
    uint32_t entry, text, shadowed, held;
  };

  Key& key_for(View name);
  Key& find_key(View name);
  void register_key(Key& key, View written);
  void write_entry(Key& key, JsonKind kind, JsonPlacement placement, View written = {});
  void write_member(Key& key, JsonKind kind, View written = {});
  void write_piece(Key& key);
  void write_attributes(const Tag& tag, uint32_t entry);
  void add_text(OpenElement* element, View text, Decoding decoding, bool blank);
  void hold_blank(OpenElement* element, View text, Decoding decoding);
  void append(View text, Decoding decoding);
  void drop_held(size_t first);

  Whitespace whitespace_{};
  KeepsText keeps_{};
  Verbatim verbatim_{};
  Arena arena_;
  NameTable<Key*> keys_;
  Key* latest_ = nullptr;
  Key* attributes_key_ = nullptr;
  Key* text_key_ = nullptr;
  Key* cdata_key_ = nullptr;
  uint32_t document_ = 0;
  uint32_t keys_written_ = 0;
  size_t kept_bytes_ = 0;
  Buffer<Frame> frames_;
  Buffer<Shadowed> shadowed_;
  Buffer<HeldBlank> held_;
  size_t inline_space_start_ = 0;
  Buffer<char> text_;
};

}  // namespace xmlsift
