#include "scan/slow_path_triggers.hpp"

#include "scan/characters.hpp"
#include "scan/references.hpp"

namespace xmlsift {
namespace {

bool is_trigger(const char* at, bool strict) {
  if (*at == ']') return at[1] == ']' && at[2] == '>';
  Reference reference = read_reference(at);
  if (reference.kind != Reference::Kind::character) return strict || reference.kind == Reference::Kind::entity;
  return strict && (reference.is_pair || !is_xml_character(reference.code));
}

template <bool kFindsBrackets>
const char* find(const char* at, const char* end, bool strict) {
  Block ampersands = splat<'&'>();
  Block brackets = splat<']'>();
  for (; at < end; at += 4 * kBlock) {
    auto candidates_at = [&](int offset) -> Block {
      Block block = load(at + offset);
      return kFindsBrackets ? Block((block == ampersands) | (block == brackets)) : Block(block == ampersands);
    };
    if (!bits(candidates_at(0) | candidates_at(16) | candidates_at(32) | candidates_at(48))) continue;
    for (int offset = 0; offset < 4 * kBlock; offset += kBlock)
      for (uint32_t found = bits(candidates_at(offset)); found; found &= found - 1) {
        const char* candidate = at + offset + first_bit(found);
        if (candidate >= end) return end;
        if (is_trigger(candidate, strict)) return candidate;
      }
  }
  return end;
}

}  // namespace

const char* find_slow_path_trigger(const char* at, const char* end, Triggers triggers) {
  if (triggers == Triggers::section_ends) return find<true>(at, end, true);
  return find<false>(at, end, triggers == Triggers::bad_references);
}

}  // namespace xmlsift
