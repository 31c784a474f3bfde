// Builds elements, attributes and the prolog. builder_text.cpp builds text.
#include "tree/builder.hpp"

#include "base/error.hpp"
#include "base/text.hpp"
#include "scan/rare_tokens.hpp"
#include "tree/text.hpp"

namespace xmlsift {

Node* Builder::begin(Tree& tree, const BuildOptions& options, OpenElement* base, const Node* fragment_of,
                     const Node* fragment_before) {
  tree_ = &tree;
  options_ = options;
  tracks_elements_ = options.resolves_namespaces || options.listener;
  order_ = 0;
  blanks_.clear();
  if (options.resolves_namespaces) scope_.clear();

  base->state = options.start;
  base->node = tree.arena.make<Node>(fragment_of ? pugi::node_element : pugi::node_document);
  base->node->order = ++order_;
  if (fragment_of) {
    // A fragment's white space is treated as if the fragment had been part of the element from the start.
    base->flags = OpenElement::kWantsText;
    if (fragment_of->has(kPreservesSpace)) base->flags |= kPreserves;
    if (fragment_of->has(kHoldsText)) base->flags |= kHasText;
    const Node* previous = fragment_before ? fragment_before->previous() : fragment_of->last();
    if (previous && previous->is_element()) base->flags |= kAfterElement;
  }
  return base->node;
}

[[gnu::noinline]] View Builder::store_decoded(View text, Decoding decoding, bool& keeps_entity) {
  View undeclared;
  char* begin = tree_->arena.reserve(text.size());
  char* end = decode(text, decoding, begin, undeclared);
  if (!undeclared.empty() && tree_->undeclared.empty()) tree_->undeclared = excerpt(undeclared);
  // Text with Decoding::none was decoded by the slow-path sink, so it may already contain kKeptAmpersand.
  keeps_entity = decoding == Decoding::none ? find_byte(begin, end, kKeptAmpersand) < end : !undeclared.empty();
  if (keeps_entity) return store_marked({begin, end}, tree_->arena);
  *end = 0;
  tree_->arena.commit(end + 1);
  return {begin, end};
}

[[gnu::noinline]] bool Builder::open_by_name(OpenElement* element, const Tag& tag) {
  State* from = element[-1].state;
  auto* edge = from->children.find(options_.by_local_name ? local_part(element->name) : element->name);
  State*& state = edge ? edge->value : from->other;
  if (!state) [[unlikely]]
    state = options_.automaton->follow(*from, edge ? edge->name : View{});
  element->state = state;
  return !(state->keeps | tag.has_xml_names) ||
         keep(element, tag, edge && !options_.by_local_name ? edge->name.data() : nullptr);
}

// Applies xml:space, and returns whether the tag declares a namespace that has to be resolved.
[[gnu::noinline]] bool Builder::read_xml_attributes(OpenElement* element, const Tag& tag) const {
  if (View handling = tag.space_handling(); !handling.empty()) {
    if (handling == "preserve") element->flags |= kPreserves;
    if (handling == "default") element->flags &= ~kPreserves;
  }
  auto declares = [](const TagAttribute& attribute) { return declares_namespace(attribute.name); };
  return options_.resolves_namespaces && std::any_of(tag.attributes.begin(), tag.attributes.end(), declares);
}

[[gnu::noinline]] bool Builder::keep(OpenElement* element, const Tag& tag, const char* interned_name) {
  const State& state = *element->state;
  if (tag.has_xml_names && !read_xml_attributes(element, tag) && !state.keeps) return true;

  OpenElement* parent = element - 1;
  if (!build(parent)) return false;
  if (parent->flags & kAfterInlineSpace) release_blanks(parent, inline_space_start_, pugi::node_pcdata);
  parent->flags = (parent->flags & ~kAfterInlineSpace) | kAfterElement;

  Arena::Mark before = tree_->arena.mark();
  Node* node = add_element(element, interned_name);
  if (!tag.attributes.empty()) add_attributes(element, tag);
  element->first_blank = blanks_.size();
  if (tracks_elements_) {
    if (options_.resolves_namespaces) scope_.enter(node);
    if (RecordListener* listener = options_.listener;
        listener && (!listener->in_record() || (listener->in_header && state.needs & kMayBeRecord))) {
      if (!listener->opened(node, before, state.needs, element->name.data() - 1)) return false;
      if (!listener->in_record()) return true;
    }
  }
  if (state.needs & kNeedsText) element->flags |= OpenElement::kWantsText;
  return true;
}

// An element that the plan does not need is built only when a descendant is, and then without attributes or text.
[[gnu::noinline]] bool Builder::keep_ancestors(OpenElement* element) {
  OpenElement* outermost = element;
  while (!outermost[-1].node) --outermost;
  for (OpenElement* ancestor = outermost; ancestor <= element; ++ancestor) {
    Arena::Mark before = tree_->arena.mark();
    Node* node = add_element(ancestor, nullptr);
    if (options_.resolves_namespaces) scope_.enter(node);
    if (options_.listener && !options_.listener->in_record() && !options_.listener->opened(node, before, 0, nullptr))
      return false;
  }
  return true;
}

[[gnu::always_inline]] inline Node* Builder::add_element(OpenElement* element, const char* interned_name) {
  Node* node = add_node(element[-1].node, pugi::node_element);
  node->set_name(interned_name ? View(interned_name, element->name.size()) : tree_->arena.copy(element->name));
  if (interned_name) node->set(kInternedName);
  if (element->flags & kPreserves) node->set(kPreservesSpace);
  return element->node = node;
}

void Builder::add_attributes(OpenElement* element, const Tag& tag) {
  State& state = *element->state;
  bool keeps_all = state.needs & kNeedsAttributes;
  if (!keeps_all && state.attributes.empty() && !options_.resolves_namespaces) return;

  attribute_names_.clear();
  for (const TagAttribute& source : tag.attributes) {
    auto* named = state.attributes.find(options_.by_local_name ? local_part(source.name) : source.name);
    bool declares = tag.has_xml_names && declares_namespace(source.name);
    if (!named && !keeps_all && !(declares && options_.resolves_namespaces)) continue;
    if (!attribute_names_.add(source.name)) continue;

    auto* attribute = tree_->arena.make<Attribute>();
    bool interned = named && !options_.by_local_name;
    attribute->set_name(interned ? named->name : tree_->arena.copy(source.name));
    attribute->set(kInternedName, interned);
    attribute->set(kDeclaresNamespace, declares);
    store(attribute, source.value, tag.decoded ? Decoding::none : Decoding::attribute);
    attribute->order = ++order_;
    element->node->append(attribute);
  }
}

[[gnu::noinline]] bool Builder::finish(OpenElement* element, const char* tag_end) {
  if (element->flags & kHasPendingText) finalize_text(element);
  if (options_.resolves_namespaces) scope_.leave(element->node);
  if (options_.keeps_prolog && closing_of(tag_end) != EmptyTags::tight)
    element->node->set(closing_of(tag_end) == EmptyTags::spaced ? kClosesSpaced : kHasEndTag);
  if (!options_.listener || (options_.listener->in_record() && options_.listener->record != element->node)) return true;
  uint32_t order = element->node->order;
  bool is_kept = options_.listener->in_header;
  if (!options_.listener->closed(element->node, tag_end)) return false;
  // The order numbers of a dropped element are reused, so that they do not overflow in a long stream.
  if (!is_kept) order_ = order;
  return true;
}

bool Builder::wants(const OpenElement& element, Markup kind) const {
  if (kind == Markup::cdata) return element.flags & OpenElement::kWantsText;
  return element.node && element.state->needs & kNeedsLeaves && (!options_.listener || options_.listener->in_record());
}

[[gnu::noinline]] Node* Builder::add_leaf(OpenElement* element, pugi::xml_node_type type, View text,
                                          Decoding decoding) {
  Node* node = add_node(element->node, type);
  store(node, text, decoding);
  return node;
}

[[gnu::noinline]] bool Builder::markup(OpenElement* element, Markup kind, View token, Decoding decoding) {
  if (token.empty() || !wants(*element, kind)) return true;

  if (kind == Markup::cdata) {
    element->flags &= ~(kAfterElement | kAfterInlineSpace);
    View content = section_content(token);
    if (!content.empty()) add_piece(element, pugi::node_cdata, content, decoding);
  } else if (kind == Markup::comment) {
    add_leaf(element, pugi::node_comment, section_content(token), decoding);
  } else if (kind == Markup::instruction) {
    View content = section_content(token);
    View target = name_at(content.data());
    const char* data = skip_spaces(target.end());
    add_leaf(element, pugi::node_pi, {data, content.end()}, decoding)->set_name(tree_->arena.copy(target));
  } else if (options_.keeps_prolog) {
    pugi::xml_node_type type = kind == Markup::doctype ? pugi::node_doctype : pugi::node_declaration;
    add_leaf(element, kind == Markup::outer_space ? kLayout : type, token, decoding);
  }
  return true;
}

}  // namespace xmlsift
