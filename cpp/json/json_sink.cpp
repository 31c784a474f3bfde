#include "json/json_sink.hpp"

#include "base/error.hpp"
#include "base/text.hpp"
#include "output/tape.hpp"
#include "scan/rare_tokens.hpp"
#include "scan/strict.hpp"

namespace xmlsift {
namespace {

constexpr uint32_t word_of(JsonKind kind) { return static_cast<uint32_t>(kind); }
constexpr uint32_t word_of(JsonPlacement placement) {
  return static_cast<uint32_t>(placement) << kJsonEntryPlacementShift;
}

}  // namespace

[[gnu::noinline]] void JsonSink::begin(Whitespace whitespace, KeepsText keeps, Verbatim verbatim) {
  constexpr size_t kMaxKeptBytes = 1 << 18;
  if (++document_ <= 1 || kept_bytes_ > kMaxKeptBytes) {
    keys_.clear();
    arena_.clear();
    document_ = 1;
    kept_bytes_ = 0;
    attributes_key_ = &find_key("$");
    cdata_key_ = &find_key("#cdata");
  }
  text_key_ = &find_key(verbatim == Verbatim::no ? View("_text") : View("#text"));
  whitespace_ = whitespace;
  keeps_ = keeps;
  verbatim_ = verbatim;
  latest_ = text_key_;
  keys_written_ = 0;
  frames_.clear();
  frames_.push({});
  shadowed_.clear();
  held_.clear();
  text_.clear();
  tape.clear();
}

void JsonSink::finish() { tape.add_word(word_of(JsonKind::end)); }

[[gnu::noinline]] JsonSink::Key& JsonSink::find_key(View name) {
  if (auto* entry = keys_.find_inline(name)) return *entry->value;
  Key* key = arena_.make<Key>();
  key->name = arena_.copy(name);
  kept_bytes_ += sizeof(Key) + name.size();
  return *keys_.add(key->name, key).value;
}

// Records repeat their names in the same order, so the key that came next last time is tried first.
[[gnu::always_inline]] inline JsonSink::Key& JsonSink::key_for(View name) {
  if (!same(latest_->next->name, name)) latest_->next = &find_key(name);
  return *(latest_ = latest_->next);
}

// `written` is the name in the input, or empty for a key that does not come from the input.
[[gnu::noinline]] void JsonSink::register_key(Key& key, View written) {
  if (verbatim_ != Verbatim::no && !written.empty()) strict::check_name(written);
  key.document = document_;
  key.on_tape = keys_written_++;
  key.tag = UINT32_MAX;
  key.member = {};
}

// The text of a key is written only after the first entry that uses it.
[[gnu::always_inline]] inline void JsonSink::write_entry(Key& key, JsonKind kind, JsonPlacement placement,
                                                         View written) {
  bool is_new = key.document != document_;
  if (is_new) [[unlikely]]
    register_key(key, written);
  tape.add_word(key.on_tape << kJsonEntryKeyShift | word_of(placement) | word_of(kind));
  if (is_new) [[unlikely]]
    tape.add_text(key.name);
}

// Writes a member of the innermost open element. A repeated name changes the first entry into the start of an array.
[[gnu::always_inline]] inline void JsonSink::write_member(Key& key, JsonKind kind, View written) {
  Member here{static_cast<uint32_t>(frames_.size()), static_cast<uint32_t>(tape.words.size())};
  bool repeats = key.document == document_ && key.member.depth == here.depth;
  write_entry(key, kind, repeats ? JsonPlacement::next_of_many : JsonPlacement::only, written);
  if (repeats) {
    tape.words[key.member.first_entry] |= word_of(JsonPlacement::first_of_many);
  } else {
    shadowed_.push({&key, std::exchange(key.member, here)});
  }
}

[[gnu::always_inline]] inline void JsonSink::append(View text, Decoding decoding) {
  char* to = text_.reserve(text.size());
  if (decoding != Decoding::none && copy_if_literal(text, decoding, to)) return text_.commit(to + text.size());
  View undeclared;
  char* end = decode(text, decoding, to, undeclared);
  if (decoding == Decoding::none || !undeclared.empty()) std::replace(to, end, kKeptAmpersand, '&');
  text_.commit(end);
}

[[gnu::noinline]] void JsonSink::write_attributes(const Tag& tag, uint32_t entry) {
  write_entry(*attributes_key_, JsonKind::object, JsonPlacement::only);
  size_t start = text_.size();
  for (const TagAttribute& attribute : tag.attributes) {
    Key& key = key_for(attribute.name);
    if (key.document == document_ && key.tag == entry) continue;
    write_entry(key, JsonKind::text, JsonPlacement::only, attribute.name);
    key.tag = entry;
    append(attribute.value, tag.decoded ? Decoding::none : Decoding::attribute);
    tape.add_text({text_.begin() + start, text_.end()});
    text_.truncate(start);
  }
  tape.add_word(word_of(JsonKind::end));
}

bool JsonSink::open(OpenElement* element, const Tag& tag) {
  uint32_t& outer = element[-1].flags;
  if (outer & (uint32_t{kAfterInlineSpace} | OpenElement::kOutsideRoot)) [[unlikely]] {
    if (outer & kAfterInlineSpace) held_.truncate(inline_space_start_);
    if (verbatim_ != Verbatim::no && outer & kHasChildren) return strict::reject_second_root(element->name);
  }
  outer = (outer & ~kAfterInlineSpace) | kAfterElement | kHasChildren;
  element->flags = (outer & kPreserves) | OpenElement::kWantsText;
  element->node = nullptr;
  if (View handling = tag.has_xml_names ? tag.space_handling() : View(); !handling.empty()) {
    if (same(handling, "preserve")) element->flags |= kPreserves;
    if (same(handling, "default")) element->flags &= ~kPreserves;
  }

  auto entry = static_cast<uint32_t>(tape.words.size());
  write_member(key_for(element->name), JsonKind::object, element->name);
  frames_.push({entry, static_cast<uint32_t>(text_.size()), static_cast<uint32_t>(shadowed_.size()),
                static_cast<uint32_t>(held_.size())});
  if (tag.attributes.empty()) return true;
  element->flags |= kHasAttributes;
  write_attributes(tag, entry);
  return true;
}

bool JsonSink::close(OpenElement* element, const char* /*tag_end*/) {
  Frame frame = frames_.back();
  uint32_t flags = element->flags;
  if (held_.size() > frame.held) drop_held(frame.held);
  View text{text_.begin() + frame.text, text_.end()};
  bool keeps = keeps_ == KeepsText::all || (keeps_ == KeepsText::under_xml_space && flags & kPreserves);
  if (!keeps || flags & kHasChildren) {
    // Verbatim text is trimmed only if it is just the indentation between children.
    if (verbatim_ == Verbatim::no || !(flags & (kHasText | kHasCdata))) text = trim(text);
  }

  bool is_leaf = !text.empty() && !(flags & (kHasChildren | kHasAttributes | kHasCdata));
  if (is_leaf) tape.words[frame.entry] ^= word_of(JsonKind::object) ^ word_of(JsonKind::text);
  if (!text.empty()) {
    if (!is_leaf) write_member(flags & kHasCdata ? *cdata_key_ : *text_key_, JsonKind::text);
    tape.add_text(text);
  }
  if (!is_leaf) tape.add_word(word_of(JsonKind::end));
  while (shadowed_.size() > frame.shadowed) {
    Shadowed shadowed = shadowed_.pop();
    shadowed.key->member = shadowed.member;
  }
  text_.truncate(frame.text);
  frames_.pop();
  return true;
}

[[gnu::noinline]] void JsonSink::write_piece(Key& key) {
  if (text_.empty()) return;
  write_entry(key, JsonKind::text, JsonPlacement::only);
  tape.add_text(text_.view());
  text_.clear();
}

[[gnu::always_inline]] inline void JsonSink::add_text(OpenElement* element, View text, Decoding decoding, bool blank) {
  if (!blank) {
    held_.truncate(frames_.back().held);
    element->flags = (element->flags & ~kAfterInlineSpace) | kHasText;
  } else if (whitespace_ == Whitespace::drop) {
    return;
  } else if (whitespace_ == Whitespace::automatic && !(element->flags & (kPreserves | kHasText))) {
    // White space before the first text is not held, since it would be trimmed anyway.
    if (text_.size() > frames_.back().text) hold_blank(element, text, decoding);
    return;
  }
  append(text, decoding);
  if (verbatim_ == Verbatim::in_pieces) write_piece(*text_key_);
}

bool JsonSink::text(OpenElement* element, View source) {
  add_text(element, source, Decoding::text, is_blank(source));
  return true;
}

void JsonSink::decoded_text(OpenElement* element, View text, bool blank) {
  add_text(element, text, Decoding::none, blank);
}

[[gnu::noinline]] bool JsonSink::markup(OpenElement* element, Markup kind, View token, Decoding decoding) {
  if (verbatim_ != Verbatim::no && kind == Markup::comment) return strict::check_markup(kind, token);
  if (kind != Markup::cdata) return true;
  element->flags &= ~(kAfterElement | kAfterInlineSpace);
  View content = section_content(token);
  append(content, decoding);
  if (verbatim_ != Verbatim::no && !content.empty()) element->flags |= kHasCdata;
  if (verbatim_ == Verbatim::in_pieces) write_piece(*cdata_key_);
  return true;
}

[[gnu::noinline]] void JsonSink::hold_blank(OpenElement* element, View text, Decoding decoding) {
  if (has_line_break(text)) {
    element->flags &= ~(kAfterElement | kAfterInlineSpace);
  } else if ((element->flags & (kAfterElement | kAfterInlineSpace)) == kAfterElement) {
    element->flags |= kAfterInlineSpace;
    inline_space_start_ = held_.size();
  }
  auto offset = static_cast<uint32_t>(text_.size());
  append(text, decoding);
  held_.push({offset, static_cast<uint32_t>(text_.size() - offset)});
}

[[gnu::noinline]] void JsonSink::drop_held(size_t first) {
  char* to = text_.begin() + held_[first].offset;
  for (size_t index = first; index < held_.size(); ++index) {
    char* end = index + 1 < held_.size() ? text_.begin() + held_[index + 1].offset : text_.end();
    to = std::copy(text_.begin() + held_[index].offset + held_[index].size, end, to);
  }
  text_.commit(to);
  held_.truncate(first);
}

}  // namespace xmlsift
