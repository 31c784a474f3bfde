#include "json/json_values.hpp"

#include <iterator>

#include "base/sort.hpp"
#include "base/text.hpp"
#include "base/utf16.hpp"
#include "output/tape.hpp"
#include "text/json_text.hpp"

namespace xmlsift {
namespace {

using enum JsonValue::Kind;

// These keys are numbered before the document's own keys.
enum FixedKey : uint32_t { kNone, kName, kAttributes, kChildren, kComment, kInstruction, kData, kFile, kValue };
constexpr const char* kFixedKeys[] = {"",     "name", "attributes", "children", "comment", "instruction",
                                      "data", "file", "value"};

JsonKind kind_of(uint32_t entry) { return static_cast<JsonKind>(entry & kJsonEntryMask); }

}  // namespace

uint32_t JsonValues::read(bool is_ordered, const View* file) {
  values_.clear();
  values_.reserve(tape.words.size() / 8 * 5);
  values_.push({});
  keys_.clear();
  names_.clear();
  for (const char* name : kFixedKeys) keys_.push({view_of(name), {}, 0});
  has_index_keys_ = false;
  word_ = tape.words.begin();
  ascii_at_ = wide_at_ = 0;
  open_.clear();
  open_.push({});
  open(is_ordered ? list : object, kNone);
  is_ordered ? read_ordered() : read_compact();
  if (file) name_file(*file);
  return values_[0].start;
}

View JsonValues::text(const JsonValue& value, Buffer<char>& scratch) const {
  if (value.kind == ascii) return {tape.ascii.begin() + value.start, value.size};
  const char16_t* units = tape.wide.begin() + value.start;
  char* to = scratch.reserve(3 * size_t{value.size});
  return {to, utf16_to_utf8(units, units + value.size, to)};
}

[[gnu::always_inline]] inline JsonValue JsonValues::read_text(uint32_t key) {
  uint32_t word = *word_++;
  uint32_t size = word >> kTextWordLengthShift;
  uint32_t& at = word & kTextWordIsWide ? wide_at_ : ascii_at_;
  at += size;
  return {word & kTextWordIsWide ? wide : ascii, 0, key, 0, at - size, size};
}

// The text of a key is on the tape only after the first entry that uses it.
uint32_t JsonValues::read_key(uint32_t entry) {
  uint32_t key = (entry >> kJsonEntryKeyShift) + std::size(kFixedKeys);
  if (key == keys_.size()) [[unlikely]] {
    Buffer<char> scratch;
    JsonValue name = read_text(kNone);
    keys_.push({names_.copy(text(name, scratch)), name, 0});
    has_index_keys_ |= is_digit(keys_.back().name[0]);
  }
  return key;
}

uint32_t JsonValues::add(const JsonValue& value) {
  uint32_t index = values_.size();
  Open& parent = open_.back();
  (parent.last_member ? values_[parent.last_member].next : values_[parent.value].start) = index;
  parent.last_member = index;
  parent.has_lists |= value.placement != 0;
  values_.push(value);
  return index;
}

void JsonValues::open(JsonValue::Kind kind, uint32_t key, uint32_t placement) {
  uint32_t index = add({kind, placement, key, 0, 0, 0});
  open_.push({index, 0, false});
}

void JsonValues::close() {
  Open closed = open_.pop();
  if (closed.has_lists) gather_lists(closed.value);
  if (has_index_keys_) put_indexes_first(closed.value);
}

void JsonValues::read_compact() {
  while (open_.size() > 1) {
    uint32_t entry = *word_++;
    uint32_t placement = entry >> kJsonEntryPlacementShift & kJsonEntryMask;
    if (kind_of(entry) == JsonKind::end) {
      close();
    } else if (kind_of(entry) == JsonKind::object) {
      open(object, read_key(entry), placement);
    } else {
      JsonValue value = read_text(read_key(entry));
      value.placement = placement;
      add(value);
    }
  }
}

[[gnu::cold]] void JsonValues::read_ordered() {
  while (open_.size() > 1) {
    uint32_t entry = *word_++;
    auto kind = static_cast<JsonKind>(entry);
    if (kind == JsonKind::end) {
      close();
      if (open_.size() > 1) close();
    } else if (kind == JsonKind::text) {
      add(read_text(kNone));
    } else if (kind_of(entry) == JsonKind::object) {
      open(object, kNone);
      uint32_t key = read_key(entry);
      JsonValue name = keys_[key].text;
      name.key = kName;
      add(name);
      open(object, kAttributes);
      while ((entry = *word_++) != 0) add(read_text(read_key(entry)));
      close();
      open(list, kChildren);
    } else {
      open(object, kNone);
      if (kind == JsonKind::instruction) add(read_text(kInstruction));
      add(read_text(kind == JsonKind::comment ? kComment : kData));
      close();
    }
  }
}

// Moves members with the same name into a list, which takes the position of the first.
void JsonValues::gather_lists(uint32_t object) {
  uint32_t last = 0;
  for (uint32_t at = values_[object].start, next = 0; at; at = next) {
    JsonValue member = values_[at];
    next = std::exchange(values_[at].next, 0);
    auto placement = static_cast<JsonPlacement>(member.placement);
    if (placement != JsonPlacement::only) {
      values_[at].key = kNone;
      uint32_t previous = std::exchange(keys_[member.key].last_item, at);
      if (placement == JsonPlacement::next_of_many) {
        values_[previous].next = at;
        continue;
      }
      values_.push({list, 0, member.key, 0, at, 0});
      at = values_.size() - 1;
    }
    (last ? values_[last].next : values_[object].start) = at;
    last = at;
  }
}

// JavaScript lists keys that are array indexes first. An XML name can be an index only after losing its prefix.
[[gnu::cold]] void JsonValues::put_indexes_first(uint32_t object) {
  Buffer<uint32_t> members;
  Buffer<uint64_t> order;
  for (uint32_t at = values_[object].start; at; at = values_[at].next) {
    order.push(rank_of_key(key(values_[at])) << 32 | members.size());
    members.push(at);
  }
  sort_numbers(order.begin(), order.end());
  uint32_t* link = &values_[object].start;
  for (uint64_t entry : order) link = &values_[*link = members[static_cast<uint32_t>(entry)]].next;
  *link = 0;
}

// Adds the "file" member. A result that is not an object, or already has that key, is nested under "value".
[[gnu::cold]] void JsonValues::name_file(View file) {
  uint32_t top = values_[0].start;
  bool has_room = values_[top].kind == object;
  for (uint32_t at = values_[top].start; at; at = values_[at].next) has_room &= key(values_[at]) != "file";
  if (!has_room) values_[top].key = kValue;
  values_.push({ascii, 0, kFile, has_room ? values_[top].start : top, static_cast<uint32_t>(tape.ascii.size()),
                static_cast<uint32_t>(file.size())});
  tape.ascii.append(file);
  values_.push({object, 0, kNone, 0, static_cast<uint32_t>(values_.size() - 1), 0});
  values_[0].start = values_.size() - 1;
  put_indexes_first(values_[0].start);
}

}  // namespace xmlsift
