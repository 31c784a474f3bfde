#include "scan/names.hpp"

#include "base/text.hpp"

namespace xmlsift {
namespace {

struct Range {
  uint32_t low, high;
};

constexpr Range kStarts[] = {{'a', 'z'},       {'A', 'Z'},       {'_', '_'},       {':', ':'},
                             {0xC0, 0xD6},     {0xD8, 0xF6},     {0xF8, 0x2FF},    {0x370, 0x37D},
                             {0x37F, 0x1FFF},  {0x200C, 0x200D}, {0x2070, 0x218F}, {0x2C00, 0x2FEF},
                             {0x3001, 0xD7FF}, {0xF900, 0xFDCF}, {0xFDF0, 0xFFFD}, {0x10000, 0xEFFFF}};
constexpr Range kFollowers[] = {{'0', '9'}, {'-', '.'}, {0xB7, 0xB7}, {0x300, 0x36F}, {0x203F, 0x2040}};

template <size_t kSize>
bool contains(const Range (&ranges)[kSize], uint32_t code) {
  for (Range range : ranges)
    if (code >= range.low && code <= range.high) return true;
  return false;
}

}  // namespace

[[gnu::noinline]] View name_at(const char* at) { return {at, starts_name(*at) ? skip_name(at) : at}; }

bool is_xml_name_token(View token) {
  for (const char* at = token.data(); at < token.end();) {
    uint32_t code = read_character(at);
    if (!contains(kStarts, code) && !contains(kFollowers, code)) return false;
  }
  return !token.empty();
}

bool is_xml_name(View name) {
  const char* at = name.data();
  return is_xml_name_token(name) && contains(kStarts, read_character(at));
}

}  // namespace xmlsift
