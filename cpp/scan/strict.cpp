#include "scan/strict.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"
#include "scan/characters.hpp"
#include "scan/declaration.hpp"
#include "scan/names.hpp"
#include "scan/rare_tokens.hpp"

namespace xmlsift::strict {
namespace {

bool is_version(View value) {
  return value.size() > 2 && value.starts_with("1.") && std::all_of(value.begin() + 2, value.end(), is_digit);
}

bool is_encoding_name(View value) {
  auto allowed = [](char byte) {
    return is_letter(byte) || is_digit(byte) || byte == '.' || byte == '_' || byte == '-';
  };
  return !value.empty() && is_letter(value[0]) && std::all_of(value.begin(), value.end(), allowed);
}

bool check_declaration(View token) {
  if (!token.starts_with("<?xml")) return malformed(token.data(), {"the XML declaration must start with \"<?xml\""});
  Declaration declaration(token);
  if (!declaration.version.data())
    return malformed(token.data(), {"the XML declaration must start with version=\"1.0\""});
  if (!is_version(declaration.version))
    return malformed(declaration.version.data(), {"\"", excerpt(declaration.version), "\" is not a version of XML 1"});
  if (declaration.encoding.data() && !is_encoding_name(declaration.encoding))
    return malformed(declaration.encoding.data(), {"\"", excerpt(declaration.encoding), "\" is not an encoding name"});
  if (declaration.standalone.data() && declaration.standalone != "yes" && declaration.standalone != "no")
    return malformed(declaration.standalone.data(), {"standalone must be \"yes\" or \"no\""});
  if (declaration.rest != token.end() - 2)
    return malformed(declaration.rest,
                     {"the XML declaration holds only version, encoding and standalone, in that order"});
  return true;
}

bool check_comment(View token) {
  // The first hyphen of the terminator counts, since a comment may not end in "--->".
  View content = token.substr(4, token.size() - 6);
  size_t found = find_text(content, "--");
  return found == View::npos || malformed(content.data() + found, {"\"--\" inside a comment"});
}

}  // namespace

bool check_name(View name) {
  return is_ascii(name) || is_xml_name(name) || malformed(name.data(), {"\"", excerpt(name), "\" is not an XML name"});
}

bool check_tag(View name, const Tag& tag, NameSet& seen) {
  if (!check_name(name)) return false;
  seen.clear();
  for (const TagAttribute& attribute : tag.attributes) {
    if (!check_name(attribute.name)) return false;
    if (!seen.add(attribute.name))
      return malformed(attribute.name.data(),
                       {"the attribute ", excerpt(attribute.name), " is repeated in <", excerpt(name), ">"});
  }
  return true;
}

bool reject_second_root(View name) {
  return malformed(name.data() - 1, {"a second root element, <", excerpt(name), ">,"});
}

bool check_text(View text) {
  size_t found = find_text(text, "]]>");
  return found == View::npos || malformed(text.data() + found, {"\"]]>\" in text"}, "write it as ]]&gt;");
}

bool check_reference(const char* at, const Reference& reference) {
  if (reference.kind == Reference::Kind::bare) return malformed(at, {"\"&\" starts no reference"}, "write it as &amp;");
  if (reference.kind == Reference::Kind::entity) return check_name(reference.name);
  return (is_xml_character(reference.code) && !reference.is_pair) ||
         malformed(at, {excerpt({at, reference.end}), " is not a character that XML allows"});
}

bool check_markup(Markup kind, View token) {
  if (kind == Markup::comment) return check_comment(token);
  if (kind == Markup::declaration) return check_declaration(token);
  return kind != Markup::instruction || check_name(name_at(token.data() + 2));
}

}  // namespace xmlsift::strict
