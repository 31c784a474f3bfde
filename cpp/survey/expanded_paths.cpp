#include "survey/expanded_paths.hpp"

#include "base/error.hpp"
#include "base/text.hpp"
#include "output/tape.hpp"
#include "scan/names.hpp"
#include "tree/node.hpp"

namespace xmlsift {
namespace {

constexpr size_t kMaxKeyBytes = 64 << 20;

}  // namespace

void ExpandedPaths::begin() {
  paths_.clear();
  uris_.clear();
  bindings_.clear();
  pending_.clear();
  keys_.clear();
  values_.clear();
  key_bytes_ = 0;
  open_ = paths_.emplace_back(std::make_unique<Path>()).get();
  bind("xml", kXmlNamespace);
  // A fragment cut out of its document often uses "xsi" without declaring it.
  bind("xsi", kXsiNamespace);
  settled_bindings_ = bindings_.size();
  settled_values_ = values_.mark();
}

void ExpandedPaths::add_attribute(View name, View value, Decoding decoding, uint32_t surveyed) {
  bool is_declaration = declares_namespace(name);
  if (!is_declaration && !name.ends_with(":type")) return pending_.push({name, {}, surveyed});
  View undeclared;
  char* start = values_.reserve(value.size());
  char* end = decode(value, decoding, start, undeclared);
  std::replace(start, end, kKeptAmpersand, '&');
  values_.commit(end + 1);
  if (is_declaration)
    bind(values_.copy(name == "xmlns" ? View("") : local_part(name)), {start, end});
  else
    pending_.push({name, trim({start, end}), surveyed});
}

void ExpandedPaths::bind(View prefix, View uri) {
  View* current = uris_.find(prefix);
  bindings_.push({prefix, std::exchange(current ? *current : uris_.add(prefix), uri)});
}

View ExpandedPaths::uri_for(View prefix) {
  const View* uri = uris_.find(prefix);
  return uri ? *uri : View();
}

void ExpandedPaths::add_to_key(View name, bool is_attribute) {
  View prefix = prefix_part(name);
  key_.push('{');
  if (!is_attribute || !prefix.empty()) key_.append(uri_for(prefix));
  key_.push('}');
  key_.append(local_part(name));
}

// Finds or adds the path of a child or attribute of the open element. Returns null at an error.
ExpandedPaths::Path* ExpandedPaths::find(View name, View type, uint32_t flags, uint32_t surveyed) {
  key_.clear();
  add_to_key(name, flags & kSurveyFlagIsAttribute);
  size_t name_size = key_.size();
  if (!type.empty()) add_to_key(type, false);
  size_t type_size = key_.size() - name_size;
  const uint32_t numbers[] = {flags, surveyed};
  key_.append(bytes_of(numbers));
  if (auto* entry = open_->children.find(key_.view())) return entry->value;
  if ((key_bytes_ += key_.size() + sizeof(Path)) > kMaxKeyBytes) {
    fail(ErrorKind::limit, name.data(), {"the input's paths, with their namespaces and types, take more than 64 MiB"});
    return nullptr;
  }
  View key = keys_.copy(key_.view());
  Path* path = paths_.emplace_back(std::make_unique<Path>()).get();
  path->parent = open_;
  path->number = paths_.size() - 1;
  path->flags = flags | kSurveyFlagIsExpanded;
  path->surveyed = surveyed;
  path->name = key.substr(0, name_size);
  path->type = key.substr(name_size, type_size);
  return open_->children.add(key, path).value;
}

bool ExpandedPaths::open(View name, uint32_t surveyed) {
  View type;
  for (const PendingAttribute& attribute : pending_)
    if (!attribute.value.empty() && uri_for(prefix_part(attribute.name)) == kXsiNamespace) type = attribute.value;
  Path* path = find(name, type, 0, surveyed);
  if (!path) return false;
  open_ = path;
  path->outer_bindings = std::exchange(settled_bindings_, bindings_.size());
  path->outer_values = std::exchange(settled_values_, values_.mark());
  for (const PendingAttribute& attribute : pending_)
    if (attribute.surveyed && !find(attribute.name, {}, kSurveyFlagIsAttribute, attribute.surveyed)) return false;
  pending_.clear();
  return true;
}

void ExpandedPaths::close() {
  settled_bindings_ = open_->outer_bindings;
  while (bindings_.size() > settled_bindings_) {
    Binding binding = bindings_.pop();
    *uris_.find(binding.prefix) = binding.outer_uri;
  }
  values_.rewind(settled_values_ = open_->outer_values);
  open_ = open_->parent;
}

void ExpandedPaths::write() const {
  for (const auto& path : paths_) {
    if (!path->parent) continue;
    tape.add_word(path->parent->number);
    tape.add_word(path->flags);
    tape.add_text(path->name);
    tape.add_text(path->type);
    tape.add_number(path->surveyed);
    tape.add_number(0);
  }
}

}  // namespace xmlsift
