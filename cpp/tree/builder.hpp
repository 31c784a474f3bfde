// The builder is the scanner's sink that builds the part of the DOM that a plan can reach.
#pragma once

#include "base/name_table.hpp"
#include "projection/automaton.hpp"
#include "scan/names.hpp"
#include "scan/references.hpp"
#include "scan/tokens.hpp"
#include "tree/namespace_scope.hpp"
#include "tree/node.hpp"

namespace xmlsift {

// A listener is told of each record and of each element built outside a record, so that it can remove records from the
// tree as they end.
class RecordListener {
 public:
  virtual ~RecordListener() = default;
  // Both return false at an error. `before` is the state of the arena before the element was allocated.
  virtual bool opened(Node* element, Arena::Mark before, uint32_t needs, const char* tag) = 0;
  virtual bool closed(Node* element, const char* tag_end) = 0;
  bool in_record() const { return record != nullptr; }

  const Node* record = nullptr;  // This is the open record or header, or null.
  bool in_header = false;
};

struct BuildOptions {
  Automaton* automaton;
  State* start;
  Whitespace whitespace;
  bool by_local_name;
  bool resolves_namespaces;
  bool keeps_prolog;
  RecordListener* listener;
};

class Builder {
 public:
  static constexpr bool kSeesAllText = false;
  static constexpr bool kChecksDeclaration = false;
  static constexpr bool kIsStrict = false;

  // With `fragment_of`, the input is content for that element, and is built under a temporary element.
  Node* begin(Tree& tree, const BuildOptions& options, OpenElement* base, const Node* fragment_of,
              const Node* fragment_before);

  bool open(OpenElement* element, const Tag& tag) {
    State* from = element[-1].state;
    element->flags = element[-1].flags & kPreserves;
    element->node = nullptr;
    State* state = from->other;
    if (options_.by_local_name || from->children.may_have(element->name) || !state) return open_by_name(element, tag);
    element->state = state;
    return !(state->keeps | tag.has_xml_names) || keep(element, tag, nullptr);
  }

  // Returns whether a child with this name need not be built. If so, neither need any descendant that fails `may_want`.
  bool can_skip(const OpenElement& parent, View name) const {
    const State* other = parent.state->other;
    return !may_want(parent, name) && other && !other->keeps &&
           !(parent.flags & (OpenElement::kWantsText | OpenElement::kOutsideRoot));
  }

  [[gnu::always_inline]] bool may_want(const OpenElement& parent, View name) const {
    return parent.state->children.may_have(options_.by_local_name ? local_part(name) : name);
  }

  // Replaces `open` for an element that is skimmed.
  static void open_skipped(OpenElement* element) {
    element->flags = element[-1].flags & kPreserves;
    element->node = nullptr;
    element->state = element[-1].state->other;
  }

  bool close(OpenElement* element, const char* tag_end) {
    return !element->node || !(element->flags & kHasPendingText || tracks_elements_) || finish(element, tag_end);
  }

  bool text(OpenElement* element, View source);
  bool markup(OpenElement* element, Markup kind, View token, Decoding decoding = Decoding::line_ends);

  // Adds text whose references are already resolved. `blank` says that its source was only white space.
  void decoded_text(OpenElement* element, View text, bool blank);

  // Brings an element's text into its final form, once all of it is known.
  void finalize_text(OpenElement* element);

  // Builds an open element and its ancestors, if nothing has asked for them yet.
  bool build(OpenElement* element) { return element->node || keep_ancestors(element); }

  bool wants(const OpenElement& element, Markup kind) const;

 private:
  enum Flags : uint32_t {
    kPreserves = OpenElement::kFirstSinkFlag,
    kHasText = kPreserves << 1,
    // Nothing but white space without a line break has followed the last child element.
    kAfterElement = kPreserves << 2,
    // kAfterElement holds, and some such white space has been seen.
    kAfterInlineSpace = kPreserves << 3,
    // The element has held blanks, or text nodes to merge.
    kHasPendingText = kPreserves << 4,
    kToMerge = kPreserves << 5,
  };

  // A held blank is white space that is kept only if other text, or another element on the same line, follows.
  struct HeldBlank {
    Node* after;
    uint32_t order;
    View text;
  };

  bool open_by_name(OpenElement* element, const Tag& tag);
  bool keep(OpenElement* element, const Tag& tag, const char* interned_name);
  bool keep_ancestors(OpenElement* element);
  bool finish(OpenElement* element, const char* tag_end);
  bool read_xml_attributes(OpenElement* element, const Tag& tag) const;
  Node* add_element(OpenElement* element, const char* interned_name);
  void add_attributes(OpenElement* element, const Tag& tag);

  void add_text(OpenElement* element, View text, Decoding decoding, bool blank);
  void hold_blank(OpenElement* element, View text, Decoding decoding);
  Node* add_piece(OpenElement* element, pugi::xml_node_type type, View text, Decoding decoding);
  Node* add_leaf(OpenElement* element, pugi::xml_node_type type, View text, Decoding decoding);
  void release_blanks(OpenElement* element, size_t first, pugi::xml_node_type type);
  void drop_blanks(OpenElement* element);

  [[gnu::always_inline]] Node* add_node(Node* parent, pugi::xml_node_type type) {
    Node* node = tree_->arena.make<Node>(type);
    node->order = ++order_;
    parent->append(node);
    return node;
  }

  template <class Holder>
  [[gnu::always_inline]] void store(Holder* holder, View text, Decoding decoding) {
    char* begin = tree_->arena.reserve(text.size());
    if (decoding == Decoding::none || !copy_if_literal(text, decoding, begin)) [[unlikely]] {
      bool keeps_entity = false;
      holder->set_text(store_decoded(text, decoding, keeps_entity));
      return holder->set(kKeepsEntity, keeps_entity);
    }
    begin[text.size()] = 0;
    tree_->arena.commit(begin + text.size() + 1);
    holder->set_text({begin, text.size()});
  }

  View store_decoded(View text, Decoding decoding, bool& keeps_entity);

  Tree* tree_ = nullptr;
  BuildOptions options_{};
  bool tracks_elements_ = false;
  uint32_t order_ = 0;
  size_t inline_space_start_ = 0;
  Buffer<HeldBlank> blanks_;
  NamespaceScope scope_;
  NameSet attribute_names_;
};

}  // namespace xmlsift
