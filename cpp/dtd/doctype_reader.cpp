#include "dtd/doctype_reader.hpp"

#include "base/host.hpp"
#include "dtd/content_model.hpp"
#include "dtd/cursor.hpp"
#include "dtd/parameters.hpp"

namespace xmlsift {
namespace {

bool is_public_id_character(char byte) {
  return is_letter(byte) || is_digit(byte) || View(" \r\n-'()+,./:=?;!*#@$_%").find({&byte, 1}) != View::npos;
}

class DoctypeReader {
 public:
  DoctypeReader(View text, DoctypeOptions options, Entities& entities, AttributeRules& rules)
      : cursor_{text.data(), text.end(), options.strict},
        standalone_(options.standalone),
        entities_(entities),
        rules_(rules) {}

  bool read() {
    if (!cursor_.expect_spaces() || !cursor_.skip_name()) return false;
    if (cursor_.take_spaces() && *cursor_.at != '[' && *cursor_.at != '>') {
      if (!read_external_id(!cursor_.strict)) return false;
      entities_.may_be_declared_elsewhere = !standalone_;
      cursor_.take_spaces();
    }
    if (cursor_.take("[") && !(read_declarations() && (cursor_.take("]") || cursor_.missing("\"]\"")))) return false;
    return cursor_.expect_close() && (cursor_.done() || cursor_.missing("nothing more"));
  }

  bool read_external() {
    is_external_ = true;
    // A text declaration is skipped, since the host has already read it.
    if (name_at(cursor_.at + 2) == "xml" && cursor_.take("<?"))
      while (!cursor_.done() && !cursor_.take("?>")) ++cursor_.at;
    return read_all_declarations();
  }

 private:
  bool read_declarations() {
    size_t included = 0;
    for (cursor_.take_spaces(); !cursor_.done(); cursor_.take_spaces()) {
      if (included > 0 && cursor_.take("]]>")) {
        --included;
      } else if (*cursor_.at == ']') {
        break;
      } else if (is_external_ && cursor_.take("<![")) {
        if (!enter_section(included)) return false;
      } else if (!(is_external_ && cursor_.at[1] == '!' && is_letter(cursor_.at[2]) ? read_expanded()
                                                                                    : read_declaration())) {
        return false;
      }
    }
    return included == 0 || cursor_.missing("\"]]>\"");
  }

  bool read_all_declarations() { return read_declarations() && (cursor_.done() || cursor_.missing("a declaration")); }

  // Enters a conditional section, starting after its "<![".
  bool enter_section(size_t& included) {
    const char* start = cursor_.at;
    Buffer<char> text;
    bool is_unknown = false;
    if (!expand_until(cursor_, '[', entities_, text, is_unknown)) return false;
    View keyword = trim({text.begin(), text.size() - 1});
    applies_ = applies_ && !is_unknown;
    if (is_unknown || keyword == "IGNORE") return skip_ignored_section(cursor_);
    ++included;
    return keyword == "INCLUDE" ||
           malformed(start, {"expected INCLUDE or IGNORE but found \"", excerpt(keyword), "\""});
  }

  // Reads a declaration of the external subset, any part of which may come from a parameter entity.
  bool read_expanded() {
    const char* start = cursor_.at;
    Buffer<char> text;
    bool is_unknown = false;
    if (!expand_until(cursor_, '>', entities_, text, is_unknown)) return false;
    if (is_unknown) return true;
    *text.reserve(0) = 0;
    Cursor outer = std::exchange(cursor_, {text.begin(), text.end(), cursor_.strict});
    bool is_read = read_declaration();
    cursor_ = outer;
    if (!is_read) current_error.at = start;
    return is_read;
  }

  bool read_declaration() {
    if (cursor_.take("%")) return read_parameter_reference();
    if (cursor_.take("<!ENTITY")) return read_entity();
    if (cursor_.take("<!ATTLIST")) return read_attribute_list();
    if (cursor_.take("<!ELEMENT")) return cursor_.strict ? check_element_declaration(cursor_) : skip_declaration();
    if (cursor_.take("<!NOTATION")) return cursor_.strict ? check_notation() : skip_declaration();

    const char* start = cursor_.at;
    const Section* section = section_at({start, cursor_.end});
    if (!section || section->kind == Markup::cdata) return cursor_.missing("a declaration");
    Markup kind{};
    const char* end = read_markup(OpenElement{}, start, cursor_.end, kind);
    if (!end) return reject_unfinished({start, cursor_.end});
    cursor_.at = end;
    return !cursor_.strict || strict::check_markup(kind, {start, end});
  }

  bool skip_declaration() {
    for (View quoted; !cursor_.done() && *cursor_.at != '>';) {
      if (!cursor_.at_quote()) {
        ++cursor_.at;
      } else if (!cursor_.read_quoted(quoted)) {
        return false;
      }
    }
    return cursor_.expect_close();
  }

  bool check_notation() {
    return cursor_.expect_spaces() && cursor_.skip_name() && cursor_.expect_spaces() && read_external_id(true) &&
           cursor_.expect_close();
  }

  bool read_parameter_reference() {
    const char* start = cursor_.at - 1;
    View name;
    if (!cursor_.read_name(name) || !(cursor_.take(";") || cursor_.missing("\";\""))) return false;
    entities_.may_be_declared_elsewhere = !standalone_;
    Entity* entity = entities_.find_parameter(name);
    if (!entity && cursor_.strict && standalone_)
      return malformed(start, {"the entity %", excerpt(name), "; is not declared"});
    if (!entity || entity->kind != Entity::Kind::internal) {
      // An unread entity could override later declarations, so those are not applied (XML 1.0, section 5.1).
      applies_ = standalone_;
      return true;
    }
    if (!entities_.enter(*entity, start)) return false;
    Cursor outer = std::exchange(cursor_, {entity->text.data(), entity->text.end(), cursor_.strict});
    read_all_declarations();
    cursor_ = outer;
    return entities_.leave(*entity, start);
  }

  bool read_external_id(bool public_id_is_enough) {
    View id;
    if (cursor_.take("SYSTEM")) return cursor_.expect_spaces() && cursor_.read_quoted(id);
    if (!cursor_.take("PUBLIC")) return cursor_.missing("SYSTEM or PUBLIC");
    if (!cursor_.expect_spaces() || !cursor_.read_quoted(id)) return false;
    for (const char& byte : id)
      if (cursor_.strict && !is_public_id_character(byte))
        return malformed(&byte, {describe_character(&byte), " is not allowed in a public identifier"});
    bool spaced = cursor_.take_spaces();
    if (public_id_is_enough && !cursor_.at_quote()) return true;
    return (spaced || !cursor_.strict || cursor_.missing("white space")) && cursor_.read_quoted(id);
  }

  bool read_entity() {
    if (!cursor_.expect_spaces()) return false;
    bool parameter = cursor_.take("%");
    View name;
    if ((parameter && !cursor_.expect_spaces()) || !cursor_.read_name(name) || !cursor_.expect_spaces()) return false;
    value_.clear();
    auto kind = cursor_.at_quote() ? Entity::Kind::internal : Entity::Kind::external;
    if (!(kind == Entity::Kind::internal ? read_entity_value(kind) : read_external_id(false))) return false;
    if (kind == Entity::Kind::external && !parameter && cursor_.take_spaces() && cursor_.take("NDATA")) {
      if (!cursor_.expect_spaces() || !cursor_.skip_name()) return false;
      kind = Entity::Kind::unparsed;
    }
    if (applies_) entities_.declare(parameter, kind, name, value_.view());
    return cursor_.expect_close();
  }

  // Character references are replaced now; entity references wait until the entity is used.
  bool read_entity_value(Entity::Kind& kind) {
    View source;
    return cursor_.read_quoted(source) && add_to_value(source, kind);
  }

  bool add_to_value(View source, Entity::Kind& kind) {
    for (const char* at = source.data(); at < source.end();) {
      if (View name = is_external_ && *at == '%' ? name_at(at + 1) : View(); !name.empty() && *name.end() == ';') {
        if (!include_in_value(name, kind)) return false;
        at = name.end() + 1;
        continue;
      }
      if (*at == '%' && !is_external_ && (cursor_.strict || names_parameter(at + 1)))
        return malformed(at, {"\"%\" inside an entity value of the internal subset"}, "write it as &#37;");
      if (*at == '&') {
        Reference reference = read_reference(at);
        if (cursor_.strict && !strict::check_reference(at, reference)) return false;
        if (reference.kind == Reference::Kind::character && reference.name.empty()) {
          value_.commit(write_character(reference.code, value_.reserve(4)));
          at = reference.end;
          continue;
        }
      }
      bool line_end = *at == '\r' && entities_.depth() == 0;
      value_.push(line_end ? '\n' : *at);
      at += line_end && at[1] == '\n' ? 2 : 1;
    }
    return true;
  }

  // A value that refers to an unread parameter entity is treated as external.
  bool include_in_value(View name, Entity::Kind& kind) {
    Entity* entity = entities_.find_parameter(name);
    if (!entity || entity->kind != Entity::Kind::internal) {
      kind = Entity::Kind::external;
      return true;
    }
    if (!entities_.enter(*entity, name.data() - 1)) return false;
    add_to_value(entity->text, kind);
    return entities_.leave(*entity, name.data() - 1);
  }

  bool names_parameter(const char* at) {
    View name = name_at(at);
    return *name.end() == ';' && entities_.find_parameter(name);
  }

  bool read_attribute_list() {
    View element;
    if (!cursor_.expect_spaces() || !cursor_.read_name(element)) return false;
    while (cursor_.take_spaces() && *cursor_.at != '>') {
      AttributeRule rule{};
      if (!cursor_.read_name(rule.name) || !cursor_.expect_spaces()) return false;
      rule.tokenized = !cursor_.take("CDATA");
      if ((rule.tokenized && !read_tokenized_type()) || !cursor_.expect_spaces()) return false;
      bool has_default = !cursor_.take("#REQUIRED") && !cursor_.take("#IMPLIED");
      if (has_default && !read_default(rule)) return false;
      if (applies_) rules_.declare(element, rule, has_default);
    }
    return cursor_.expect_close();
  }

  bool read_tokenized_type() {
    for (View type : {"IDREFS", "IDREF", "ID", "ENTITIES", "ENTITY", "NMTOKENS", "NMTOKEN"})
      if (cursor_.take(type)) return true;
    bool notations = cursor_.take("NOTATION");
    if (notations && !cursor_.expect_spaces()) return false;
    if (!cursor_.take("(")) return cursor_.missing("an attribute type");
    do {
      cursor_.take_spaces();
      View token{cursor_.at, skip_name(cursor_.at)};
      if (!(notations ? is_xml_name(token) : is_xml_name_token(token))) return cursor_.missing("a name");
      cursor_.at = token.end();
      cursor_.take_spaces();
    } while (cursor_.take("|"));
    return cursor_.take(")") || cursor_.missing("\"|\" or \")\"");
  }

  bool read_default(AttributeRule& rule) {
    View source;
    if ((cursor_.take("#FIXED") && !cursor_.expect_spaces()) || !cursor_.read_quoted(source)) return false;
    value_.clear();
    if (!entities_.expand_attribute(source, value_)) return false;
    if (rule.tokenized) value_.commit(collapse_spaces(value_.begin(), value_.end()));
    rule.default_value = value_.view();
    return true;
  }

  Cursor cursor_;
  bool standalone_;
  bool applies_ = true;
  bool is_external_ = false;
  Entities& entities_;
  AttributeRules& rules_;
  Buffer<char> value_;
};

}  // namespace

bool read_doctype(View token, DoctypeOptions options, Entities& entities, AttributeRules& rules) {
  return DoctypeReader(token.substr(kDoctypeOpener.size()), options, entities, rules).read();
}

bool read_external_subset(View text, const char* root, bool strict, Entities& entities, AttributeRules& rules) {
  if (DoctypeReader(text, {strict, false}, entities, rules).read_external()) return true;
  double line =
      1 + static_cast<double>(std::count(text.begin(), std::clamp(current_error.at, text.begin(), text.end()), '\n'));
  current_error.cause = "on line " + std::string(host::format_number(line)) +
                        " of the supplied DTD: " + current_error.cause + ", for the root element";
  current_error.at = root;
  return false;
}

}  // namespace xmlsift
