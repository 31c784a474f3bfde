#include "dtd/parameters.hpp"

namespace xmlsift {

bool expand_until(Cursor& cursor, char stop, Entities& entities, Buffer<char>& out, bool& is_unknown) {
  while (!cursor.done()) {
    const char* start = cursor.at;
    View part = *start == '%' ? name_at(start + 1) : View();
    if (cursor.at_quote()) {
      if (!cursor.read_quoted(part)) return false;
      out.append({start, cursor.at});
    } else if (!part.empty() && *part.end() == ';') {
      cursor.at = part.end() + 1;
      Entity* entity = entities.find_parameter(part);
      if (!entity || entity->kind != Entity::Kind::internal) {
        is_unknown = true;
        continue;
      }
      if (!entities.enter(*entity, start)) return false;
      Cursor inner{entity->text.data(), entity->text.end(), cursor.strict};
      out.push(' ');
      expand_until(inner, 0, entities, out, is_unknown);
      out.push(' ');
      if (!entities.leave(*entity, start)) return false;
    } else {
      out.push(*cursor.at++);
      if (*start == stop) return true;
    }
  }
  return stop == 0 || cursor.missing(stop == '>' ? View("\">\"") : View("\"[\""));
}

bool skip_ignored_section(Cursor& cursor) {
  for (size_t depth = 1; depth > 0;) {
    if (cursor.done()) return cursor.missing("\"]]>\"");
    if (cursor.take("<![")) {
      ++depth;
    } else if (cursor.take("]]>")) {
      --depth;
    } else {
      ++cursor.at;
    }
  }
  return true;
}

}  // namespace xmlsift
