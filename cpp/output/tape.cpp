#include "output/tape.hpp"

#include "base/text.hpp"
#include "base/utf16.hpp"

namespace xmlsift {

Tape tape;

[[gnu::noinline]] void Tape::add_wide(View text) {
  char16_t* start = wide.reserve(text.size());
  wide.commit(utf8_to_utf16(text, start));
  add_word((wide.end() - start) << kTextWordLengthShift | kTextWordIsWide);
}

std::string Tape::take_since(const Mark& mark) {
  std::string bytes;
  auto take = [&](auto& buffer, size_t size) {
    bytes.append(reinterpret_cast<const char*>(buffer.begin() + size), (buffer.size() - size) * sizeof(buffer[0]));
    buffer.truncate(size);
  };
  take(words, mark.words);
  take(numbers, mark.numbers);
  take(ascii, mark.ascii);
  take(wide, mark.wide);
  return bytes;
}

void Tape::end_only_text() {
  if (is_ascii(ascii.view())) return add_word(ascii.size() << kTextWordLengthShift);
  add_wide(ascii.view());
  ascii.clear();
}

}  // namespace xmlsift
