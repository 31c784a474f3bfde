#include "xpath/strings.hpp"

namespace xmlsift {
namespace {

const char* skip_characters(const char* at, const char* end, double count) {
  for (; count > 0 && at < end; --count) read_character(at);
  return at;
}

}  // namespace

View characters_between(View text, double first, double end) {
  if (!(first < end)) return {};
  first = std::max(first, 1.0);
  const char* begin = skip_characters(text.data(), text.end(), first - 1);
  return {begin, skip_characters(begin, text.end(), end - first)};
}

void translate_characters(View text, View from, View to, Buffer<char>& out) {
  for (const char* at = text.data(); at < text.end();) {
    const char* start = at;
    read_character(at);
    View character{start, at};
    if (size_t found = find_text(from, character); found != View::npos) {
      auto position = static_cast<double>(count_characters(from.substr(0, found)) + 1);
      character = characters_between(to, position, position + 1);
    }
    out.add(character);
  }
}

void change_ascii_case(Request request, View text, Buffer<char>& out) {
  bool joins = request == Request::camel_case || request == Request::snake_case;
  bool in_word = false;
  for (char byte : text) {
    bool is_word = is_letter(byte) || is_digit(byte) || (byte == '\'' && !joins);
    bool starts_word = is_word && !in_word;
    in_word = is_word;
    if (joins && !is_word) continue;
    bool follows_word = starts_word && !out.empty();
    if (follows_word && request == Request::snake_case) out.push('_');
    bool upper = request == Request::upper_case || (request == Request::title_case && starts_word) ||
                 (request == Request::camel_case && follows_word);
    out.push(upper ? to_upper(byte) : to_lower(byte));
  }
}

}  // namespace xmlsift
