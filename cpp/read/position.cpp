#include "read/position.hpp"

#include <utility>

#include "base/text.hpp"

namespace xmlsift {
namespace {

// `text` must not start with the LF of a CRLF.
size_t count_line_ends(View text) {
  size_t count = 0;
  const char* at = text.data();
  for (size_t blocks = text.empty() ? 0 : (text.size() - 1) / kBlock; blocks > 0;) {
    // The counters are summed every 255 blocks, since an 8-bit lane would then overflow.
    size_t run = std::min<size_t>(blocks, 255);
    Block counts{};
    for (blocks -= run; run > 0; --run, at += kBlock) {
      Block block = load(at);
      counts -= equal<'\n'>(block) | (equal<'\r'>(block) & ~equal<'\n'>(load(at + 1)));
    }
    for (int lane = 0; lane < kBlock; ++lane) count += counts[lane];
  }
  for (const char* end = text.end(); at < end; ++at)
    count += *at == '\n' || (*at == '\r' && (at + 1 == end || at[1] != '\n'));
  return count;
}

}  // namespace

void Position::advance(View text) {
  if (text.empty()) return;
  if (std::exchange(after_carriage_return, text.back() == '\r') && text[0] == '\n') text.remove_prefix(1);
  if (size_t lines = count_line_ends(text)) {
    line += static_cast<double>(lines);
    column = 1;
    const char* start = text.end();
    while (start[-1] != '\n' && start[-1] != '\r') --start;
    text = {start, text.end()};
  }
  size_t ascii = ascii_length(text);
  column += static_cast<double>(ascii + count_characters(text.substr(ascii)));
}

}  // namespace xmlsift
