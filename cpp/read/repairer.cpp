#include "read/repairer.hpp"

#include "base/host.hpp"
#include "output/tape.hpp"
#include "scan/names.hpp"

namespace xmlsift {
namespace {

bool ends_tag(const char* at) { return *at == '>' || (*at == '/' && at[1] == '>'); }
bool is_quote(char byte) { return byte == '"' || byte == '\''; }

// Reads what follows an attribute's name at `at`, and returns its end. The input must end with a NUL.
const char* read_loose_value(const char* at, const char* end, View& value) {
  value = {at, at};
  const char* equals = skip_spaces(at);
  if (*equals != '=') return at;
  const char* start = skip_spaces(equals + 1);
  if (is_quote(*start)) {
    value = {start + 1, std::min(find_byte(start + 1, end, *start), end)};
    return std::min(value.end() + 1, end);
  }
  // In `a= b="1"`, the first value is missing and `b` is the next attribute.
  View next = name_at(start);
  if (start > equals + 1 && !next.empty() && *next.end() == '=' && is_quote(next.end()[1])) return start;
  for (at = start; *at && !is_space(*at) && *at != '<' && !ends_tag(at);) ++at;
  value = {start, at};
  return at;
}

}  // namespace

void Repairer::begin(bool formats) {
  formats_ = formats;
  count_ = failed_tag_end_ = 0;
  indexed_.clear();
  open_names_.clear();
}

[[gnu::noinline]] void Repairer::note(const char* at, MessageParts description, size_t count) {
  if (double offset = window_.offset_of(at); count_ == 0 || offset < first_offset_) {
    Position position = window_.position_of(at);
    first_offset_ = offset;
    first_ = "at line " + std::string(host::format_number(position.line));
    first_ += ", column " + std::string(host::format_number(position.column)) + ": ";
    for (View part : description) first_.append(part.data(), part.size());
  }
  count_ += static_cast<double>(count);
  // Whole tags are kept only for boundaries, and a reader that has repaired something reports none.
  window_.keep_only_names();
}

void Repairer::report() const {
  if (count_ == 0) return;
  tape.probe_hits.push(static_cast<char>(HitKey::repairs));
  tape.probe_hits.push(0);
  tape.probe_hits.append(host::format_number(count_));
  tape.probe_hits.push(' ');
  tape.probe_hits.append(first_);
  tape.probe_hits.push(0);
}

const char* Repairer::repair(const char* at, const char* end) {
  // The fast sinks have taken the text before the token by itself, so the slow-path sink must do so too.
  sink_.flush_text(open_.top);
  if (*at != '<') return skip_outer_text({at, find_byte(at, end, '<')});
  if (at[1] == '/') return repair_end_tag(at, end);
  return starts_name(at[1]) ? repair_start_tag(at, end) : read_as_text(at, end);
}

[[gnu::noinline]] const char* Repairer::skip_outer_text(View text) {
  View shown = trim(text);
  if (shown == kByteOrderMark) {
    note(shown.data(), {"skipped a byte order mark"});
  } else {
    note(shown.data(), {"skipped \"", excerpt(shown), "\" outside the root element"});
  }
  return text.end();
}

const char* Repairer::read_as_text(const char* tag, const char* end) {
  if (open_.depth() == 0) {
    const Section* section = section_at({tag, end});
    bool is_cdata = section && section->kind == Markup::cdata;
    size_t size = find_text({tag + 1, end}, is_cdata ? section->terminator : "<");
    if (size == View::npos) return is_input_complete && !is_cdata ? skip_outer_text({tag, end}) : nullptr;
    return skip_outer_text({tag, 1 + size + (is_cdata ? section->terminator.size() : 0)});
  }
  note(tag, {"read \"<\" as text"});
  text_.clear();
  text_.append("&lt;");
  sink_.text(open_.top, text_.view());
  sink_.flush_text(open_.top);
  return tag + 1;
}

const char* Repairer::repair_start_tag(const char* tag, const char* end) {
  View name = name_at(tag + 1);
  // Inside a tag that failed, a tag may not run past the next "<". Trying each to the end would take quadratic time.
  bool is_in_failed_tag = window_.offset_of(tag) < failed_tag_end_;
  Tag token{{}, false};
  open_.attributes.clear();
  const char* at = skip_spaces(name.end());
  while (starts_name(*at)) {
    TagAttribute attribute{name_at(at), {}};
    token.has_xml_names |= *at == 'x';
    at = skip_spaces(read_loose_value(attribute.name.end(), end, attribute.value));
    if (is_in_failed_tag && find_text(attribute.value, "<") != View::npos) return read_as_text(tag, end);
    open_.attributes.push(attribute);
  }
  if (at + (*at == '/') >= end) return nullptr;
  if (!ends_tag(at)) {
    const char* next = read_as_text(tag, end);
    if (next) failed_tag_end_ = std::max(failed_tag_end_, window_.offset_of(at));
    return next;
  }

  note(tag, {"completed the attributes of <", excerpt(name), ">"});
  token.attributes = {open_.attributes.begin(), open_.attributes.size()};
  if (open_.top == open_.last && !open_.grow(tag)) return nullptr;
  open_.top[1].name = name;
  if (!sink_.open(open_.top + 1, token)) return nullptr;
  if (*at == '/') return sink_.close(open_.top + 1, at + 2) ? at + 2 : nullptr;
  ++open_.top;
  return at + 1;
}

const char* Repairer::repair_end_tag(const char* tag, const char* end) {
  View name = name_at(tag + 2);
  const char* next = skip_spaces(name.end()) + 1;
  if (name.empty() || next[-1] != '>') return read_as_text(tag, end);
  if (!is_open(name)) {
    if (formats_ && open_.depth() > 0) next = format_text_after_gap(next, end);
    if (next) note(tag, {"skipped </", excerpt(name), ">, since no such element is open"});
    return next;
  }
  note(tag, {"closed <", excerpt(open_.top->name), "> at </", excerpt(name), ">"});
  for (bool is_named = false; !is_named; --open_.top) {
    is_named = open_.top->name == name;
    if (!sink_.close(open_.top, next)) return nullptr;
  }
  return next;
}

// The texts on the two sides of a skipped tag must not form a reference in the output, as "&am" and "p;" would. So a
// ";" that could end one is escaped. Returns where the scanner continues.
const char* Repairer::format_text_after_gap(const char* at, const char* end) {
  const char* semicolon = skip_name(at + (*at == '#'));
  if (semicolon < end && *semicolon != ';') return at;
  const char* tag = find_byte(at, end, '<');
  if (tag >= end) return nullptr;
  text_.clear();
  for (View part : {View(at, semicolon), View("&#59;"), View(semicolon + 1, tag)}) text_.append(part);
  text_.push(0);
  return sink_.text(open_.top, {text_.begin(), text_.size() - 1}) ? tag : nullptr;
}

bool Repairer::is_open(View name) {
  // Opening an element resets its flags, so the innermost element with the flag ends the valid part of the index.
  size_t valid = open_.depth();
  while (valid > 0 && !(open_.base()[valid].flags & OpenElement::kIsIndexed)) --valid;
  for (; indexed_.size() > valid; indexed_.pop_back())
    if (--indexed_.back()->second == 0) open_names_.erase(indexed_.back());
  for (OpenElement* element = open_.base() + valid + 1; element <= open_.top; ++element) {
    element->flags |= OpenElement::kIsIndexed;
    indexed_.push_back(open_names_.try_emplace(std::string(element->name)).first);
    ++indexed_.back()->second;
  }
  return open_names_.contains(std::string(name));
}

}  // namespace xmlsift
