// Writes toJson's tape directly from the scanner, with no tree. json.cpp is the reference implementation, and also
// handles the `arrays` option and dropping prefixes, which this sink does not.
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

  // Nothing else may use the tape until `finish`.
  void begin(Whitespace whitespace, KeepsText keeps, Verbatim verbatim);
  static void finish();

  bool open(OpenElement* element, const Tag& tag);
  bool close(OpenElement* element, const char* tag_end);
  bool text(OpenElement* element, View source);
  bool markup(OpenElement* element, Markup kind, View token, Decoding decoding = Decoding::line_ends);

  // See `Builder::decoded_text`.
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

  // This records the depth of the open element that has a member with some key, and that member's first entry.
  struct Member {
    uint32_t depth = 0;
    uint32_t first_entry = 0;
  };

  // Keys outlive a document, since the next document usually has the same ones.
  struct Key {
    View name;
    Key* next = this;  // This key came next last time.
    uint32_t document = 0;
    uint32_t on_tape = 0;
    uint32_t tag = 0;  // This is the entry of the last element that had this key as an attribute.
    Member member;
  };

  struct Shadowed {
    Key* key;
    Member member;
  };

  // White space after CDATA is held, and kept only if other text follows or it lies between two elements on one line.
  struct HeldBlank {
    uint32_t offset, size;
  };

  // A frame has an open element's entry on the tape, and its start offsets in `text_`, `shadowed_` and `held_`.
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
