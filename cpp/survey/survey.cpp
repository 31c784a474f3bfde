#include "survey/survey.hpp"

#include <cmath>

#include "base/error.hpp"
#include "base/text.hpp"
#include "output/tape.hpp"
#include "scan/names.hpp"
#include "scan/rare_tokens.hpp"
#include "survey/value_types.hpp"
#include "xpath/numbers.hpp"

namespace xmlsift {
namespace {

constexpr char kRecord[] = "#record";
constexpr size_t kMaxPaths = 100000;
constexpr size_t kMaxNameBytes = 16 << 20;
// This much text is enough for an example, and for any number.
constexpr size_t kMaxKeptText = 256;

// Returns whether text survives conversion to a number and back. "007", "1.10" and a twenty-digit id do not.
bool round_trips(View text) {
  for (char byte : text)
    if (!is_digit(byte) && byte != '.' && byte != '-') return false;
  double value = to_number(text);
  return std::fabs(value) < 0x1p53 && same(to_javascript_text(value), text);
}

bool is_inside(const Ref& inner, const Node* outer) {
  const Node* above = outer ? parent_of(inner) : nullptr;
  while (above && above != outer) above = above->up();
  return above != nullptr;
}

}  // namespace

[[gnu::noinline]] void Survey::begin(bool drops_prefixes, bool keeps_blanks, SurveyDetail detail) {
  keeps_blanks_ = keeps_blanks;
  drops_prefixes_ = drops_prefixes;
  detail_ = detail;
  final_flags_ = kSurveyFlagHasOtherThanNumbers | (detail == SurveyDetail::value_types ? kFitsNoType : 0);
  restart();
}

[[gnu::noinline]] void Survey::restart() {
  if (expands()) expanded_.begin();
  paths_.clear();
  names_.clear();
  name_bytes_ = 0;
  open_ = paths_.emplace_back(std::make_unique<Path>()).get();
  open_->count = 1;
}

// Finds or adds the path of a child or attribute of the open element. Returns null at an error.
[[gnu::noinline]] Survey::Path* Survey::find(View name, bool is_attribute) {
  NameTable<Path*>& table = is_attribute ? open_->attributes : open_->children;
  if (auto* entry = table.find_inline(name)) return entry->value;
  if (paths_.size() > kMaxPaths || (name_bytes_ += name.size()) > kMaxNameBytes) {
    fail(ErrorKind::limit, name.data(), {"the input has more than 100,000 distinct paths, or 16 MiB of their names,"});
    return nullptr;
  }
  Path* path = paths_.emplace_back(std::make_unique<Path>()).get();
  path->parent = open_;
  path->number = paths_.size() - 1;
  path->flags = is_attribute ? kSurveyFlagIsAttribute : 0;
  path->name = names_.copy(name);
  return table.add(path->name, path).value;
}

[[gnu::always_inline]] inline bool Survey::enter(View name) {
  if (drops_prefixes_ && !local_part(name).empty()) name = local_part(name);
  Path*& likely = open_->last_child ? open_->last_child->next : open_->first_child;
  if (!likely || !same(likely->name, name)) likely = find(name, false);
  Path* path = likely;
  if (!path) return false;
  if (path->last_parent == open_->count) {
    path->flags |= kSurveyFlagRepeats;
  } else {
    path->last_parent = open_->count;
    ++path->parent_count;
  }
  ++path->count;
  path->last_child = nullptr;
  path->is_empty = true;
  path->preserves = open_->preserves;
  open_->is_empty = false;
  open_ = open_->last_child = path;
  return true;
}

[[gnu::always_inline]] inline void Survey::leave() {
  if (std::exchange(open_->has_text, false)) classify_text(*open_);
  if (open_->is_empty) open_->flags |= kSurveyFlagIsEverEmpty;
  if (std::exchange(open_->has_blank, false) && keeps_blanks_ && !open_->last_child) open_->flags |= kSurveyFlagHasText;
  open_ = open_->parent;
}

bool Survey::open(OpenElement* element, const Tag& tag) {
  if (!enter(element->name)) return false;
  element->node = nullptr;
  element->flags = OpenElement::kWantsText;
  for (const TagAttribute& attribute : tag.attributes)
    if (!add_attribute(attribute.name, attribute.value, tag.decoded ? Decoding::none : Decoding::attribute))
      return false;
  return !expands() || expanded_.open(element->name, open_->number);
}

[[gnu::noinline]] bool Survey::add_attribute(View name, View value, Decoding decoding) {
  bool drops_prefix = drops_prefixes_ && !declares_namespace(name) && !local_part(name).empty();
  Path* path = find(drops_prefix ? local_part(name) : name, true);
  if (!path) return false;
  if (expands()) expanded_.add_attribute(name, value, decoding, path->number);
  open_->is_empty &= declares_namespace(name);
  if (same(name, "xml:space")) open_->preserves = value == "preserve" || (open_->preserves && value != "default");
  if (value.empty()) path->flags |= kSurveyFlagIsEverEmpty;
  bool is_repeated = std::exchange(path->last_parent, open_->count) == open_->count;
  // Two attributes can have the same name only if their different prefixes were dropped.
  if (is_repeated && !drops_prefixes_) return true;
  if (is_repeated) path->flags |= kSurveyFlagRepeats;
  path->parent_count += !is_repeated;
  ++path->count;
  if (value.empty() || !needs_values(*path)) return true;
  add_text(*path, value, decoding);
  classify_text(*path);
  return true;
}

bool Survey::close(OpenElement* /*element*/, const char* /*tag_end*/) {
  leave();
  if (expands()) expanded_.close();
  return true;
}

bool Survey::enter(const Node* element, View name) {
  if (!enter(name)) return false;
  for (Attribute* attribute = element->attributes(); attribute; attribute = attribute->next())
    if (!add_attribute(attribute->name_view(), attribute->text(), Decoding::none)) return false;
  return !expands() || expanded_.open(element->name_view(), open_->number);
}

[[gnu::noinline]] bool Survey::open_ancestors(const Ref& record) {
  for (Node* node = parent_of(record); node && node->is_element(); node = node->up()) ancestors_.push(node);
  for (size_t index = ancestors_.size(); index-- > 0;) {
    for (Attribute* each = ancestors_[index]->attributes(); each; each = each->next())
      expanded_.add_attribute(each->name_view(), each->text(), Decoding::none, 0);
    if (!expanded_.open(ancestors_[index]->name_view(), 0)) return false;
  }
  return true;
}

bool Survey::add_record(const Ref& record, const Ref& previous) {
  Node* top = node_of(record);
  ancestors_.clear();
  bool is_good = !expands() || open_ancestors(record);
  if (top && top->is_element()) {
    walk(
        top,
        [&](Node* node) {
          if (node->is_element()) is_good = is_good && enter(node, node == top ? View(kRecord) : node->name_view());
          // The record's ancestors are not surveyed, but it may inherit xml:space from them.
          if (is_good && node == top) open_->preserves = top->has(kPreservesSpace);
          if (is_good && node->is_text()) add_content(node->text(), Decoding::none, !node->has(kSourceBlank));
        },
        [&](Node* node) {
          if (is_good && node->is_element()) close(nullptr, nullptr);
        });
    is_good = is_good && enter(top->name_view());
    if (is_good) leave();
  } else if (enter(kRecord)) {
    add_content(top ? top->text() : attribute_of(record)->text(), Decoding::none, true);
    leave();
  }
  for (size_t count = ancestors_.size(); is_good && count > 0; --count) expanded_.close();
  // Records come in document order, so if one contains any other, it contains the next.
  if (is_good && is_inside(record, node_of(previous))) find(kRecord, false)->flags |= kSurveyFlagIsNested;
  if (is_good) return true;
  // This is reported as a template error, since the same input could be read with an explicit template.
  current_error = {};
  return bad_template({"the records have more than 100,000 distinct paths, or 16 MiB of their names"});
}

[[gnu::always_inline]] inline void Survey::add_content(View source, Decoding decoding, bool counts_if_blank) {
  if (source.empty()) return;
  Path& path = *open_;
  bool counts = counts_if_blank || path.preserves || !is_blank(source);
  if (counts) {
    path.is_empty = false;
    path.has_text = true;
    path.flags |= path.last_child ? kSurveyFlagHasText | kSurveyFlagHasTextAfterChild : kSurveyFlagHasText;
  }
  path.has_blank |= !counts;
  if (needs_values(path) && (counts || !path.text.empty())) add_text(path, source, decoding);
}

bool Survey::text(OpenElement* /*element*/, View source, Decoding decoding, bool counts_if_blank) {
  add_content(source, decoding, counts_if_blank);
  return true;
}

bool Survey::markup(OpenElement* element, Markup kind, View token) {
  return kind != Markup::cdata || !(element->flags & OpenElement::kWantsText) ||
         text(element, section_content(token), Decoding::line_ends, true);
}

[[gnu::noinline]] void Survey::add_text(Path& path, View source, Decoding decoding) {
  View undeclared;
  decoded_.clear();
  char* start = decoded_.reserve(source.size());
  View text{start, decode(source, decoding, start, undeclared)};
  while (path.text.empty() && !text.empty() && is_space(text[0])) text.remove_prefix(1);
  // Beyond kMaxKeptText, it matters only whether there is anything other than white space.
  size_t room = kMaxKeptText - std::min(path.text.size(), kMaxKeptText);
  path.text.append(text.data(), std::min(text.size(), room));
  if (text.size() > room && path.text.size() == kMaxKeptText && !is_blank(text.substr(room))) path.text += '.';
}

[[gnu::noinline]] void Survey::classify_text(Path& path) const {
  View text = trim(path.text);
  // Blank text does not count as a number, since number() could not tell it from a missing value.
  if (text.empty()) return void(path.flags |= kSurveyFlagHasOtherThanNumbers);
  if (path.example.empty()) {
    std::replace(path.text.begin(), path.text.end(), kKeptAmpersand, '&');
    path.example = excerpt(text);
    path.first_value_size = text.size();
  }
  path.flags |= kSurveyFlagHasText;
  if (!(path.flags & kSurveyFlagHasOtherThanNumbers) && !round_trips(text))
    path.flags |= kSurveyFlagHasOtherThanNumbers;
  if (detail_ == SurveyDetail::value_types)
    path.flags = text.size() > kMaxKeptText ? path.flags | kFitsNoType
                                            : with_type_flags(path.flags, text, path.first_value_size);
  path.text.clear();
}

[[gnu::noinline]] void Survey::write() const {
  for (const auto& path : paths_) {
    if (!path->parent) continue;
    tape.add_word(path->parent->number);
    tape.add_word(path->flags);
    tape.add_text(path->name);
    tape.add_text(path->example);
    tape.add_number(path->count);
    tape.add_number(path->parent_count);
  }
  if (expands()) expanded_.write();
}

}  // namespace xmlsift
