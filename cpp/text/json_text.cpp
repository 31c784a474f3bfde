#include "text/json_text.hpp"

#include <cmath>

#include "base/name_table.hpp"
#include "base/sort.hpp"
#include "base/text.hpp"
#include "xpath/numbers.hpp"

namespace xmlsift {
namespace {

using Kind = Value::Kind;

// This holds the members of the objects that are being written. It is a stack, since objects nest.
Buffer<const Value*> members;

[[gnu::noinline]] void write_escape(char byte, Buffer<char>& out) {
  size_t known = View("\"\\\b\f\n\r\t").find({&byte, 1});
  out.push('\\');
  if (known != View::npos) return out.push("\"\\bfnrt"[known]);
  out.append("u00");
  out.push(static_cast<char>('0' + (byte >> 4)));
  out.push("0123456789abcdef"[byte & 15]);
}

// Writes an object without its closing brace, so that the caller can add members.
void write_object(const Value& object, Buffer<char>& out) {
  size_t start = members.size();
  for (const Value* member = &object + 1; member != object.next(); member = member->next()) members.push(member);
  out.push('{');
  const std::vector<Part>& parts = object.part->children;
  for (const Part& part : parts) {
    if (&part != parts.data()) out.push(',');
    out.add(parts[part.place].label);
    write_json_text(*members[start + part.place], out);
  }
  members.truncate(start);
}

// A repeated key keeps its first position and its last value, as in JavaScript.
[[gnu::noinline]] void write_keyed(const Value& keyed, Buffer<char>& out) {
  size_t start = members.size();
  NameTable<size_t> places;
  Buffer<uint64_t> order;
  for (const Value* key = &keyed + 1; key != keyed.next(); key = key->next()->next()) {
    View name = key->text.empty() ? View("\0", 1) : key->text;
    if (auto* known = places.find(name)) {
      members[known->value] = key;
      continue;
    }
    places.add(name, members.size());
    order.push(rank_of_key(key->text) << 32 | members.size());
    members.push(key);
  }
  sort_numbers(order.begin(), order.end());
  out.push('{');
  for (const uint64_t& entry : order) {
    const Value* key = members[static_cast<uint32_t>(entry)];
    if (&entry != order.begin()) out.push(',');
    write_json_string(key->text, out);
    out.push(':');
    write_json_text(*key->next(), out);
  }
  out.push('}');
  members.truncate(start);
}

[[gnu::noinline]] void write_items(const Value& list, Buffer<char>& out) {
  out.push('[');
  for (const Value* item = &list + 1; item != list.next(); item = item->next()) {
    if (item != &list + 1) out.push(',');
    if (list.kind == Kind::list) {
      write_json_text(*item, out);
      continue;
    }
    write_object(*item, out);
    out.append(item->size > 1 ? View(",\"children\":") : View("\"children\":"));
    item = item->next();
    write_items(*item, out);
    out.push('}');
  }
  out.push(']');
}

}  // namespace

void write_json_string(View text, Buffer<char>& out) {
  out.push('"');
  for (const char *at = text.begin(), *end = text.end(); at < end;) {
    Block block = load_unpadded(at);
    char* to = out.reserve(kBlock);
    store(to, block);
    uint32_t special = bits(in_range<0, 0x1F>(block) | equal<'"'>(block) | equal<'\\'>(block));
    ptrdiff_t ordinary = std::min<ptrdiff_t>(first_bit(special | 1 << kBlock), end - at);
    out.commit(to + ordinary);
    at += ordinary;
    if (ordinary < kBlock && at < end) write_escape(*at++, out);
  }
  out.push('"');
}

uint64_t rank_of_key(View key) {
  constexpr uint64_t kOther = UINT32_MAX;
  if (key.empty() || key.size() > 10 || (key[0] == '0' && key.size() > 1)) return kOther;
  uint64_t index = 0;
  for (char digit : key) {
    if (!is_digit(digit)) return kOther;
    index = index * 10 + (digit - '0');
  }
  return std::min(index, kOther);
}

void write_json_text(const Value& value, Buffer<char>& out) {
  switch (value.kind) {
    case Kind::string:
      return write_json_string(value.text, out);
    case Kind::number:
      return out.add(std::isfinite(value.number) ? to_javascript_text(value.number) : "null");
    case Kind::boolean:
      return out.add(value.number != 0 ? View("true") : View("false"));
    case Kind::null:
      return out.add("null");
    case Kind::object:
      write_object(value, out);
      return out.push('}');
    case Kind::keyed:
      return write_keyed(value, out);
    default:
      return write_items(value, out);
  }
}

}  // namespace xmlsift
