#include "read/slow_path_sink.hpp"

#include "base/error.hpp"
#include "dtd/doctype_reader.hpp"
#include "output/printer.hpp"
#include "scan/scanner.hpp"
#include "scan/strict.hpp"

namespace xmlsift {
namespace {

// For a value with no "&" and no "<", the builder's own decoding gives the same result.
bool needs_slow_path(const TagAttribute& attribute) {
  View value = attribute.value;
  for (size_t at = 0; at < value.size(); at += kBlock) {
    Block block = load(value.data() + at);
    if (bits(equal<'&'>(block) | equal<'<'>(block)) & lanes(value.size() - at)) return true;
  }
  return false;
}

}  // namespace

void SlowPathSink::begin(bool strict, bool reference_mode, GivenEntities* given, FormatSink* format, Survey* survey,
                         JsonSink* json) {
  json_ = json;
  survey_ = survey;
  format_ = format;
  entities.reset(strict, given);
  rules.clear();
  strict_ = strict;
  reference_mode_ = reference_mode;
  has_had_root = false;
  entity_floor_ = 0;
  text_.clear();
  text_is_blank_ = true;
}

void SlowPathSink::flush_text(OpenElement* element) {
  if (!text_.empty() && element->flags & OpenElement::kWantsText)
    format_   ? void(format_->text(element, text_.view()))
    : survey_ ? void(survey_->text(element, text_.view(), Decoding::none, !text_is_blank_))
    : json_   ? json_->decoded_text(element, text_.view(), text_is_blank_)
              : builder_.decoded_text(element, text_.view(), text_is_blank_);
  text_.clear();
  text_is_blank_ = true;
}

bool SlowPathSink::open(OpenElement* element, const Tag& tag) {
  flush_text(element - 1);
  if (pending_subset && !read_external_subset(view_of(std::exchange(pending_subset, nullptr)), element->name.data() - 1,
                                              strict_, entities, rules))
    return false;
  if (strict_) {
    if (element[-1].flags & OpenElement::kOutsideRoot && std::exchange(has_had_root, true))
      return strict::reject_second_root(element->name);
    if (!strict::check_tag(element->name, tag, names_)) return false;
  }
  Tag complete = tag;
  if (!complete_attributes(element->name, complete)) return false;
  if (json_) return json_->open(element, complete);
  if (survey_) return survey_->open(element, complete);
  if (!format_) return builder_.open(element, complete);
  element->flags = 0;
  return suppresses_output() || format_->open(element, complete);
}

bool SlowPathSink::complete_attributes(View element, Tag& tag) {
  ElementRules* declared = rules.find(element);
  bool may_pass = !declared && !reference_mode_ && entities.depth() == 0;
  if (may_pass && std::none_of(tag.attributes.begin(), tag.attributes.end(), needs_slow_path)) return true;
  attributes_.clear();
  values_.clear();
  value_ends_.clear();
  double spent = entities.spent;
  bool has_lost_spaces = false;
  for (const TagAttribute& attribute : tag.attributes) {
    size_t start = values_.size();
    if (!entities.expand_attribute(attribute.value, values_)) return false;
    if (auto* rule = declared ? declared->by_name.find(attribute.name) : nullptr) {
      rule->value->written = true;
      char* end = values_.end();
      if (rule->value->tokenized) values_.commit(collapse_spaces(values_.begin() + start, end));
      has_lost_spaces |= values_.end() != end;
    }
    attributes_.push(attribute);
    value_ends_.push(values_.size());
  }
  for (size_t index = 0; declared && index < declared->defaults.size(); ++index) {
    AttributeRule& rule = *declared->defaults[index];
    if (std::exchange(rule.written, false)) continue;
    if (!entities.charge(rule.name.size() + rule.default_value.size(), element.data() - 1)) return false;
    attributes_.push({rule.name, rule.default_value});
    tag.has_xml_names = true;
    ++tag.defaulted;
  }

  // The formatter takes the values as they were written, unless they depend on a DOCTYPE that is omitted.
  tag.decoded = !format_ || (inlines_dtd() && (has_lost_spaces || entities.spent > spent));
  for (size_t index = 0; tag.decoded && index < value_ends_.size(); ++index)
    attributes_[index].value = {values_.begin() + (index > 0 ? value_ends_[index - 1] : 0),
                                values_.begin() + value_ends_[index]};
  tag.attributes = {attributes_.begin(), attributes_.size()};
  return true;
}

bool SlowPathSink::close(OpenElement* element, const char* tag_end) {
  if (element - open_.base() <= entity_floor_)
    return malformed(tag_end, {"</", excerpt(element->name), "> ends an element that started outside it"});
  flush_text(element);
  if (json_) return json_->close(element, tag_end);
  if (survey_) return survey_->close(element, tag_end);
  return format_ ? suppresses_output() || format_->close(element, tag_end) : builder_.close(element, tag_end);
}

bool SlowPathSink::markup(OpenElement* element, Markup kind, View token) {
  flush_text(element);
  if (strict_ && kind == Markup::declaration && window_.offset_of(token.data()) != 0)
    return malformed(token.data(), {"the XML declaration is not at the very start, but"});
  if (strict_ && !strict::check_markup(kind, token)) return false;
  if (json_) return json_->markup(element, kind, token, line_ends());
  if (survey_) return survey_->markup(element, kind, token);
  return format_ ? suppresses_output() || format_->markup(element, kind, token)
                 : builder_.markup(element, kind, token, line_ends());
}

bool SlowPathSink::text(OpenElement* element, View source) {
  if (strict_ && !strict::check_text(source)) return false;
  bool wanted = !format_ && element->flags & OpenElement::kWantsText;
  // When formatting, resolved references go to `values_` and are discarded, since the source is written instead.
  if (format_) values_.clear();
  bool gathers = inlines_dtd() && entities.has_general();
  if (format_ && !suppresses_output() && !gathers) format_->text(element, source);

  for (const char *at = source.data(), *end = source.end(); at < end;) {
    View literal{at, std::min(find_byte(at, end, '&'), end)};
    if (wanted) {
      View undeclared;
      text_.commit(decode(literal, line_ends(), text_.reserve(literal.size()), undeclared));
      text_is_blank_ = text_is_blank_ && is_blank(literal);
    }
    if (gathers) gather_markup(literal);
    at = literal.end();
    if (at == end) break;

    Reference reference = read_reference(at);
    Entity* entity = nullptr;
    if (!entities.resolve(at, reference, false, format_ ? values_ : text_, entity)) return false;
    if (entity && !expand(*entity, at)) return false;
    if (!entity && gathers) text_.append({at, reference.end});
    if (!entity) text_is_blank_ = false;
    at = reference.end;
  }
  return true;
}

[[gnu::cold]] void SlowPathSink::gather_markup(View text) {
  // A carriage return in an entity came from a character reference, so it is escaped rather than read as a line end.
  for (size_t at = 0; entities.depth() > 0 && (at = text.find("\r")) != View::npos; text.remove_prefix(at + 1)) {
    FormatSink::append_text(text.substr(0, at), text_);
    text_.append("&#13;");
  }
  FormatSink::append_text(text, text_);
}

bool SlowPathSink::expand(Entity& entity, const char* reference) {
  if (!entities.enter(entity, reference)) return false;
  ptrdiff_t outer_floor = std::exchange(entity_floor_, static_cast<ptrdiff_t>(open_.depth()));
  const char* end = entity.text.end();
  View rest{scan(*this, open_, entity.text.data(), end), end};
  if (rest.starts_with('<')) {
    reject_unfinished(rest);
  } else if (!has_error() && text(open_.top, rest) && static_cast<ptrdiff_t>(open_.depth()) != entity_floor_) {
    malformed(end, {"<", excerpt(open_.top->name), "> is never closed"});
  }
  entity_floor_ = outer_floor;
  return entities.leave(entity, reference);
}

}  // namespace xmlsift
