#include "output/tape.hpp"

#include "base/utf16.hpp"

namespace xmlsift {

Tape tape;

[[gnu::noinline]] void Tape::add_wide(View text) {
  char16_t* start = wide.reserve(text.size());
  wide.commit(utf8_to_utf16(text, start));
  add_word((wide.end() - start) << kTextWordLengthShift | kTextWordIsWide);
}

}  // namespace xmlsift
