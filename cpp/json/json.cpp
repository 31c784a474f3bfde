#include "json/json.hpp"

#include "base/name_table.hpp"
#include "base/text.hpp"
#include "output/tape.hpp"
#include "tree/text.hpp"

namespace xmlsift {
namespace {

using enum JsonPlacement;

void write_kind(JsonKind kind) { tape.add_word(static_cast<uint32_t>(kind)); }

// Packs an element's key and placement, which are stored in its `order` until its entry is written.
uint32_t placed(uint32_t key, JsonPlacement placement) { return key << 2 | static_cast<uint32_t>(placement); }

class Keys {
 public:
  struct Key {
    View name;
    uint32_t on_tape = 0;          // This is the key's number from 1, or 0 until it is written.
    const Node* parent = nullptr;  // This is the last element found to have a child of this name.
    Node* first_child = nullptr;
  };

  explicit Keys(bool drops_prefixes) : drops_prefixes_(drops_prefixes) {}

  Key& operator[](uint32_t index) { return keys_[index]; }

  uint32_t index_of(View name) {
    if (auto* entry = indexes_.find(name)) return entry->value;
    keys_.push({name});
    return indexes_.add(name, keys_.size() - 1).value;
  }

  uint32_t index_of(const Node* element) {
    return index_of(drops_prefixes_ ? unprefixed(element->name_view()) : element->name_view());
  }

  // The text of a key is written only after the first entry that uses it.
  void write_entry(uint32_t index, JsonKind kind, JsonPlacement placement = only) {
    Key& key = keys_[index];
    bool is_new = key.on_tape == 0;
    if (is_new) key.on_tape = ++written_;
    tape.add_word((key.on_tape - 1) << kJsonEntryKeyShift |
                  static_cast<uint32_t>(placement) << kJsonEntryPlacementShift | static_cast<uint32_t>(kind));
    if (is_new) tape.add_text(key.name);
  }

  bool is_listed(const Attribute* attribute) const { return !drops_prefixes_ || !attribute->has(kDeclaresNamespace); }

  bool has_attributes(const Node* element) const {
    const Attribute* attribute = element->attributes();
    while (attribute && !is_listed(attribute)) attribute = attribute->next();
    return attribute != nullptr;
  }

  void write_attributes(const Node* element) {
    if (drops_prefixes_) reserve_unprefixed_names(element);
    for (const Attribute* attribute = element->attributes(); attribute; attribute = attribute->next()) {
      if (!is_listed(attribute)) continue;
      View name = attribute->name_view();
      // An attribute keeps its prefix where dropping it would overwrite another.
      if (drops_prefixes_ && taken_.add(unprefixed(name))) name = unprefixed(name);
      write_entry(index_of(name), JsonKind::text);
      tape.add_text(attribute->text());
    }
    write_kind(JsonKind::end);
  }

 private:
  static View unprefixed(View name) { return local_part(name).empty() ? name : local_part(name); }

  void reserve_unprefixed_names(const Node* element) {
    taken_.clear();
    for (const Attribute* attribute = element->attributes(); attribute; attribute = attribute->next())
      taken_.add(attribute->name_view());
  }

  bool drops_prefixes_;
  NameTable<uint32_t> indexes_;
  Buffer<Key> keys_;
  uint32_t written_ = 0;
  NameSet taken_;
};

bool ends_with_path(const Node* element, const PlainPath& path) {
  for (size_t index = path.steps.size(); index-- > 0; element = element->up())
    if (!path.steps[index]->matches(element)) return false;
  return !path.absolute || !element->parent;
}

class JsonWriter {
 public:
  JsonWriter(std::span<const PlainPath> arrays, bool drops_prefixes, KeepsText keeps)
      : arrays_(arrays), keys_(drops_prefixes), keeps_(keeps) {}

  void write(Node* root) {
    place_children(root);
    walk(
        root, [this](Node* node) { node->is_element() ? enter(node) : void(); },
        [this](Node* node) { node->is_element() ? leave(node) : void(); });
    write_kind(JsonKind::end);
  }

 private:
  // Once an element's entry is written, its `order` holds one of these, which says what `leave` has to write.
  enum Pending : uint32_t { kNothing, kEndOnly, kOwnText, kSharedText };

  View own_text(const Node* element) {
    bool keeps = keeps_ == KeepsText::all || (keeps_ == KeepsText::under_xml_space && element->has(kPreservesSpace));
    if (!element->first_child) return keeps ? element->text() : trim(element->text());
    text_.clear();
    text_.append(element->text());
    for (const Node* child = element->first(); child; child = child->next()) {
      if (child->is_text()) text_.append(child->text());
      keeps = keeps && !child->is_element();
    }
    return keeps ? text_.view() : trim(text_.view());
  }

  bool is_always_array(const Node* element) const {
    return std::any_of(arrays_.begin(), arrays_.end(),
                       [&](const PlainPath& path) { return ends_with_path(element, path); });
  }

  // Gives each child element its key and placement, in `order`. Returns whether there are any.
  bool place_children(Node* parent) {
    bool any = false;
    for (Node* child = parent->first(); child; child = child->next()) {
      if (!child->is_element()) continue;
      any = true;
      uint32_t index = keys_.index_of(child);
      Keys::Key& key = keys_[index];
      if (key.parent == parent) {
        key.first_child->order = placed(index, first_of_many);
        child->order = placed(index, next_of_many);
      } else {
        key.parent = parent;
        key.first_child = child;
        child->order = placed(index, is_always_array(child) ? first_of_many : only);
      }
    }
    return any;
  }

  void enter(Node* element) {
    uint32_t index = element->order >> 2;
    auto placement = static_cast<JsonPlacement>(element->order & 3);
    bool has_children = place_children(element);
    bool has_attributes = keys_.has_attributes(element);
    View text = own_text(element);
    if (!has_children && !has_attributes && !text.empty()) {
      keys_.write_entry(index, JsonKind::text, placement);
      tape.add_text(text);
      element->order = kNothing;
      return;
    }
    keys_.write_entry(index, JsonKind::object, placement);
    if (has_attributes) {
      keys_.write_entry(attributes_key_, JsonKind::object);
      keys_.write_attributes(element);
    }
    element->order = text.empty() ? kEndOnly : kOwnText;
    if (Keys::Key& key = keys_[text_key_]; !text.empty() && key.parent == element) {
      key.first_child->order = placed(text_key_, first_of_many);
      element->order = kSharedText;
    }
  }

  void leave(const Node* element) {
    if (element->order >= kOwnText) {
      keys_.write_entry(text_key_, JsonKind::text, element->order == kSharedText ? next_of_many : only);
      tape.add_text(own_text(element));
    }
    if (element->order != kNothing) write_kind(JsonKind::end);
  }

  std::span<const PlainPath> arrays_;
  Keys keys_;
  KeepsText keeps_;
  uint32_t attributes_key_ = keys_.index_of("$");
  uint32_t text_key_ = keys_.index_of("_text");
  Buffer<char> text_;
};

}  // namespace

[[gnu::noinline]] void write_json(Node* root, std::span<const PlainPath> arrays, bool drops_prefixes, KeepsText keeps) {
  JsonWriter(arrays, drops_prefixes, keeps).write(root);
}

[[gnu::noinline]] void write_ordered_json(Node* root, bool drops_prefixes) {
  Keys keys(drops_prefixes);
  // Below an element that holds text, dropped white space is text too, and is joined to adjacent text.
  const Node* holder = nullptr;
  Buffer<char> text;
  auto end_text = [&] {
    if (text.empty()) return;
    write_kind(JsonKind::text);
    tape.add_text(text.view());
    text.clear();
  };
  auto enter = [&](const Node* node) {
    if (holder && node->is_text()) return text.append(node->spaced_text());
    end_text();
    if (node->is_element()) {
      keys.write_entry(keys.index_of(node), JsonKind::object);
      keys.write_attributes(node);
      if (!holder && node->first_child && node->first() != node->last() && holds_text(node)) holder = node;
      if (holder && node->first_space) text.append(view_of(node->first_space));
    } else if (node != root) {
      JsonKind other = node->type() == pugi::node_pi ? JsonKind::instruction : JsonKind::comment;
      write_kind(node->is_text() ? JsonKind::text : other);
      if (node->name) tape.add_text(node->name_view());
      tape.add_text(node->text());
    }
  };
  walk(root, enter, [&](const Node* node) {
    if (node->is_element() || node == root) {
      end_text();
      write_kind(JsonKind::end);
    }
    if (node == holder) holder = nullptr;
    if (holder && node->space_after) text.append(view_of(node->space_after));
  });
}

}  // namespace xmlsift
