#include "base/error.hpp"

#include "base/text.hpp"

namespace xmlsift {

Error current_error;

[[gnu::noinline]] bool fail(ErrorKind kind, const char* at, MessageParts cause, View hint) {
  if (has_error()) return false;
  current_error = Error{};
  current_error.kind = kind;
  current_error.at = at;
  current_error.hint.assign(hint.begin(), hint.size());
  for (View word : cause) current_error.cause.append(word.begin(), word.size());
  return false;
}

[[gnu::noinline]] bool malformed(const char* at, MessageParts cause, View hint) {
  return fail(ErrorKind::malformed, at, cause, hint);
}

[[gnu::noinline]] bool reject_input(ErrorKind kind, const char* at, MessageParts cause) {
  if (has_error()) return false;
  fail(kind, at, cause);
  current_error.is_about_whole_input = true;
  return false;
}

[[gnu::noinline]] bool bad_template(MessageParts cause) { return fail(ErrorKind::bad_template, nullptr, cause); }

[[gnu::noinline]] std::string excerpt(View text) {
  constexpr size_t kMaxLength = 80;
  std::string start;
  for (char byte : text) {
    if (start.size() >= kMaxLength && !is_continuation(byte)) return start + "...";
    start += static_cast<uint8_t>(byte) < ' ' ? ' ' : byte;
  }
  return start;
}

[[gnu::noinline]] std::string hexadecimal(uint32_t value, int digits) {
  std::string text;
  while (digits-- > 0) text += "0123456789ABCDEF"[value >> 4 * digits & 15];
  return text;
}

}  // namespace xmlsift
