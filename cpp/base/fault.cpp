#include "base/fault.hpp"

#include "base/text.hpp"

namespace xmlsift {

Fault fault;

[[gnu::noinline]] bool fail(FaultKind kind, const char* at, Words cause, View mend) {
  if (has_fault()) return false;
  fault = Fault{};
  fault.kind = kind;
  fault.at = at;
  fault.mend.assign(mend.begin(), mend.size());
  for (View word : cause) fault.cause.append(word.begin(), word.size());
  return false;
}

[[gnu::noinline]] bool malformed(const char* at, Words cause, View mend) {
  return fail(FaultKind::malformed, at, cause, mend);
}

[[gnu::noinline]] bool reject_input(FaultKind kind, const char* at, Words cause) {
  if (has_fault()) return false;
  fail(kind, at, cause);
  fault.is_about_whole_input = true;
  return false;
}

[[gnu::noinline]] bool bad_template(Words cause) { return fail(FaultKind::bad_template, nullptr, cause); }

[[gnu::noinline]] std::string excerpt(View text) {
  constexpr size_t kLongest = 80;
  std::string start;
  for (char byte : text) {
    if (start.size() >= kLongest && !is_continuation(byte)) return start + "...";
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
