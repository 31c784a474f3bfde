#include "dtd/doctype_end.hpp"

#include "base/text.hpp"
#include "scan/names.hpp"
#include "scan/rare_tokens.hpp"

namespace xmlsift {
namespace {

// Finds the end of a DOCTYPE inside an unclosed quote. That is a "]>" that starts a line or precedes the root's start
// tag.
const char* find_hidden_end(View quoted, View root) {
  for (const char& byte : quoted) {
    const char* close = byte == ']' ? skip_spaces(&byte + 1) : quoted.end();
    if (close >= quoted.end() || *close != '>') continue;
    const char* next = skip_spaces(close + 1);
    View name = next < quoted.end() && *next == '<' ? name_at(next + 1) : View();
    // A name at the very end of the available input may be incomplete, so it does not count.
    if ((&byte)[-1] == '\n' || (!name.empty() && name == root && name.end() < quoted.end())) return close + 1;
  }
  return nullptr;
}

}  // namespace

[[gnu::noinline]] const char* find_doctype_end(View text, bool may_be_broken) {
  const char* end = text.end();
  View root = name_at(skip_spaces(text.data() + kDoctypeOpener.size()));
  bool in_subset = false;
  for (const char* at = text.data() + 1; at < end; ++at) {
    if (*at == '"' || *at == '\'') {
      const char* close = std::min(find_byte(at + 1, end, *at), end);
      if (const char* hidden = may_be_broken ? find_hidden_end({at + 1, close}, root) : nullptr) return hidden;
      at = close;
    } else if (const Section* section = in_subset && *at == '<' ? section_at({at, end}) : nullptr) {
      at += section->opener.size();
      size_t size = find_text({at, end}, section->terminator);
      if (size == View::npos) return nullptr;
      at += size + section->terminator.size() - 1;
    } else if (may_be_broken && *at == '<' && !root.empty() && name_at(at + 1) == root && at + 1 + root.size() < end) {
      return at;
    } else if (*at == '[' || *at == ']') {
      in_subset = *at == '[';
    } else if (*at == '>' && !in_subset) {
      return at + 1;
    }
  }
  return nullptr;
}

}  // namespace xmlsift
