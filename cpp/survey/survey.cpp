#include "survey/survey.hpp"

#include <cmath>

#include "base/fault.hpp"
#include "base/text.hpp"
#include "output/tape.hpp"
#include "scan/names.hpp"
#include "scan/rare_tokens.hpp"
#include "xpath/numbers.hpp"

namespace xmlsift {
namespace {

constexpr size_t kMostPaths = 100000;
constexpr size_t kMostNameBytes = 16 << 20;
// Enough for an example, and for any number.
constexpr size_t kKeptText = 256;

// "007", "1.10" and a twenty-digit id would each lose a digit.
bool reads_back(View text) {
  for (char byte : text)
    if (!is_digit(byte) && byte != '.' && byte != '-') return false;
  double value = to_number(text);
  return std::fabs(value) < 0x1p53 && same(to_javascript_text(value), text);
}

}  // namespace

[[gnu::noinline]] void Survey::begin(bool drops_prefixes) {
  drops_prefixes_ = drops_prefixes;
  paths_.clear();
  names_.clear();
  name_bytes_ = 0;
  open_ = paths_.emplace_back(std::make_unique<Path>()).get();
  open_->count = 1;
}

// Of the open element. Returns null at a fault.
[[gnu::noinline]] Survey::Path* Survey::find(View name, bool is_attribute) {
  NameTable<Path*>& table = is_attribute ? open_->attributes : open_->children;
  if (auto* entry = table.find_inline(name)) return entry->value;
  if (paths_.size() > kMostPaths || (name_bytes_ += name.size()) > kMostNameBytes) {
    fail(FaultKind::limit, name.data(), {"the input has more than 100,000 distinct paths, or 16 MiB of their names,"});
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
  if (path->last_holder == open_->count) {
    path->flags |= kSurveyFlagRepeats;
  } else {
    path->last_holder = open_->count;
    ++path->holders;
  }
  ++path->count;
  path->last_child = nullptr;
  open_ = open_->last_child = path;
  return true;
}

[[gnu::always_inline]] inline void Survey::leave() {
  if (!open_->text.empty()) judge_text(*open_);
  open_ = open_->parent;
}

bool Survey::open(OpenElement* element, const Tag& tag) {
  if (!enter(element->name)) return false;
  element->node = nullptr;
  element->flags = open_->flags & kSurveyFlagHasOtherThanNumbers ? 0 : OpenElement::kWantsText;
  for (const TagAttribute& attribute : tag.attributes)
    if (!add_attribute(attribute.name, attribute.value, tag.decoded ? Decoding::none : Decoding::attribute))
      return false;
  return true;
}

[[gnu::noinline]] bool Survey::add_attribute(View name, View value, Decoding decoding) {
  bool drops_prefix = drops_prefixes_ && !declares_namespace(name) && !local_part(name).empty();
  Path* path = find(drops_prefix ? local_part(name) : name, true);
  if (!path) return false;
  bool is_repeated = std::exchange(path->last_holder, open_->count) == open_->count;
  // Only different prefixes make two attributes of one name.
  if (is_repeated && !drops_prefixes_) return true;
  if (is_repeated) path->flags |= kSurveyFlagRepeats;
  path->holders += !is_repeated;
  ++path->count;
  if (path->flags & kSurveyFlagHasOtherThanNumbers) return true;
  add_text(*path, value, decoding);
  judge_text(*path);
  return true;
}

bool Survey::close(OpenElement* /*element*/, const char* /*tag_end*/) {
  leave();
  return true;
}

bool Survey::enter(const Node* element, View name) {
  if (!enter(name)) return false;
  for (Attribute* attribute = element->attributes(); attribute; attribute = attribute->next())
    if (!add_attribute(attribute->name_view(), attribute->text(), Decoding::none)) return false;
  return true;
}

bool Survey::add_record(const Ref& record) {
  Node* top = node_of(record);
  bool is_good = true;
  auto add = [&](View text) {
    if (!(open_->flags & kSurveyFlagHasOtherThanNumbers) && (!open_->text.empty() || !is_blank(text)))
      add_text(*open_, text, Decoding::none);
  };
  if (top && top->is_element()) {
    walk(
        top,
        [&](Node* node) {
          if (node->is_element()) is_good = is_good && enter(node, node == top ? "_" : node->name_view());
          if (is_good && (node->is_element() || node->is_text())) add(node->text());
        },
        [&](Node* node) {
          if (is_good && node->is_element()) leave();
        });
  } else if (enter("_")) {
    add(top ? top->text() : attribute_of(record)->text());
    leave();
  }
  if (is_good) return true;
  // It is the job's fault, not the input's: reading the same input by a template would not meet it.
  fault = {};
  return bad_template({"the records have more than 100,000 distinct paths, or 16 MiB of their names"});
}

bool Survey::text(OpenElement* /*element*/, View source, Decoding decoding) {
  if (!open_->text.empty() || !is_blank(source)) add_text(*open_, source, decoding);
  return true;
}

bool Survey::markup(OpenElement* element, Markup kind, View token) {
  return kind != Markup::cdata || !(element->flags & OpenElement::kWantsText) ||
         text(element, section_content(token), Decoding::line_ends);
}

[[gnu::noinline]] void Survey::add_text(Path& path, View source, Decoding decoding) {
  View undeclared;
  decoded_.clear();
  char* start = decoded_.reserve(source.size());
  View text{start, decode(source, decoding, start, undeclared)};
  while (path.text.empty() && !text.empty() && is_space(text[0])) text.remove_prefix(1);
  // Past what is kept, all that matters is whether there is more than white space.
  size_t room = kKeptText - std::min(path.text.size(), kKeptText);
  path.text.append(text.data(), std::min(text.size(), room));
  if (text.size() > room && path.text.size() == kKeptText && !is_blank(text.substr(room))) path.text += '.';
}

[[gnu::noinline]] void Survey::judge_text(Path& path) {
  View text = trim(path.text);
  if (text.empty()) return;
  if (!(path.flags & kSurveyFlagHasText)) {
    std::replace(path.text.begin(), path.text.end(), kKeptAmpersand, '&');
    path.example = excerpt(text);
  }
  path.flags |= reads_back(text) ? kSurveyFlagHasText : kSurveyFlagHasText | kSurveyFlagHasOtherThanNumbers;
  path.text.clear();
}

void Survey::write() const {
  for (const auto& path : paths_) {
    if (!path->parent) continue;
    tape.add_word(path->parent->number);
    tape.add_word(path->flags);
    tape.add_text(path->name);
    tape.add_text(path->example);
    tape.add_number(path->count);
    tape.add_number(path->holders);
  }
}

}  // namespace xmlsift
