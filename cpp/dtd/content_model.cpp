#include "dtd/content_model.hpp"

#include "base/buffer.hpp"

namespace xmlsift {
namespace {

bool check_mixed(Cursor& cursor) {
  bool has_names = false;
  for (cursor.take_spaces(); cursor.take("|"); cursor.take_spaces()) {
    cursor.take_spaces();
    if (!cursor.skip_name()) return false;
    has_names = true;
  }
  return cursor.take(")*") || (!has_names && cursor.take(")")) || cursor.missing("\"|\" or \")*\"");
}

void skip_repetition(Cursor& cursor) {
  if (!cursor.take("?") && !cursor.take("*")) cursor.take("+");
}

// This uses an explicit stack rather than recursion, since groups may nest without limit.
bool check_children(Cursor& cursor) {
  Buffer<char> separators;  // Each open group has its separator here, or NUL until one is seen.
  separators.push(0);
  for (;;) {
    for (cursor.take_spaces(); cursor.take("("); cursor.take_spaces()) separators.push(0);
    if (!cursor.skip_name()) return false;
    skip_repetition(cursor);
    for (cursor.take_spaces(); cursor.take(")"); cursor.take_spaces()) {
      skip_repetition(cursor);
      separators.pop();
      if (separators.empty()) return true;
    }
    char& separator = separators.back();
    if (separator != ',' && cursor.take("|")) {
      separator = '|';
    } else if (separator != '|' && cursor.take(",")) {
      separator = ',';
    } else {
      return cursor.missing("the group's separator or \")\"");
    }
  }
}

bool check_content(Cursor& cursor) {
  if (cursor.take("EMPTY") || cursor.take("ANY")) return true;
  if (!cursor.take("(")) return cursor.missing("EMPTY, ANY or \"(\"");
  cursor.take_spaces();
  return cursor.take("#PCDATA") ? check_mixed(cursor) : check_children(cursor);
}

}  // namespace

bool check_element_declaration(Cursor& cursor) {
  return cursor.expect_spaces() && cursor.skip_name() && cursor.expect_spaces() && check_content(cursor) &&
         cursor.expect_close();
}

}  // namespace xmlsift
