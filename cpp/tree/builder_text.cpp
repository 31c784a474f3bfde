// Builds text nodes, and applies the `whitespace` option.
#include "base/text.hpp"
#include "tree/builder.hpp"
#include "tree/text.hpp"

namespace xmlsift {

[[gnu::noinline]] bool Builder::text(OpenElement* element, View source) {
  add_text(element, source, Decoding::text, is_blank(source));
  return true;
}

void Builder::decoded_text(OpenElement* element, View text, bool blank) {
  add_text(element, text, Decoding::none, blank);
}

[[gnu::always_inline]] inline void Builder::add_text(OpenElement* element, View text, Decoding decoding, bool blank) {
  if (blank) {
    if (options_.whitespace == Whitespace::drop) return;
    if (!element->node->first_child && !(element->flags & kAfterElement)) element->node->set(kStartsBlank);
    if (options_.whitespace == Whitespace::automatic && !(element->flags & (kPreserves | kHasText)))
      return hold_blank(element, text, decoding);
  } else {
    if (element->flags & kHasPendingText) release_blanks(element, element->first_blank, pugi::node_pcdata);
    element->flags = (element->flags & ~kAfterInlineSpace) | kHasText;
    element->node->set(kHoldsText);
  }
  Node* piece = add_piece(element, pugi::node_pcdata, text, decoding);
  if (piece && blank) piece->set(kSourceBlank);
}

void Builder::hold_blank(OpenElement* element, View text, Decoding decoding) {
  if (has_line_break(text)) {
    element->flags &= ~(kAfterElement | kAfterInlineSpace);
  } else if ((element->flags & (kAfterElement | kAfterInlineSpace)) == kAfterElement) {
    element->flags |= kAfterInlineSpace;
    inline_space_start_ = blanks_.size();
  }
  element->flags |= kHasPendingText;
  char* begin = tree_->arena.reserve(text.size());
  View undeclared;
  char* end = copy_if_literal(text, decoding, begin) ? begin + text.size() : decode(text, decoding, begin, undeclared);
  *end = 0;
  tree_->arena.commit(end + 1);
  blanks_.push({element->node->last(), ++order_, {begin, end}});
}

// Returns the new node, or null if the element took the text as its own value.
Node* Builder::add_piece(OpenElement* element, pugi::xml_node_type type, View text, Decoding decoding) {
  Node* node = element->node;
  if (element->state->needs & kNeedsLeaves) {
    if (node->first_child && node->last()->is_text()) element->flags |= kHasPendingText | kToMerge;
  } else if (!node->first_child && !node->value && !(element->flags & kHasPendingText)) {
    store(node, text, decoding);
    return nullptr;
  }
  return add_leaf(element, type, text, decoding);
}

// Inserts the held blanks from index `first` on into the tree.
[[gnu::noinline]] void Builder::release_blanks(OpenElement* element, size_t first, pugi::xml_node_type type) {
  while (blanks_.size() > first) {
    HeldBlank blank = blanks_.pop();
    Node* piece = tree_->arena.make<Node>(type);
    piece->order = blank.order;
    piece->set(kSourceBlank);
    piece->set_text(blank.text);
    if (blank.after) {
      pugi::impl::insert_node_after(piece, blank.after);
    } else {
      pugi::impl::prepend_node(piece, element->node);
    }
    element->flags |= kToMerge;
  }
}

void Builder::drop_blanks(OpenElement* element) {
  for (size_t at = element->first_blank, end = 0; at < blanks_.size(); at = end) {
    Node* after = blanks_[at].after;
    View text = blanks_[at].text;
    // Several blanks share a position if a comment between them was not built.
    for (end = at + 1; end < blanks_.size() && blanks_[end].after == after;) ++end;
    if (end > at + 1) [[unlikely]] {
      std::string joined;
      for (size_t each = at; each < end; ++each) joined.append(blanks_[each].text.data(), blanks_[each].text.size());
      text = tree_->arena.copy(joined);
    }
    (after ? after->space_after : element->node->first_space) = text.data();
    has_dropped_spaces = true;
  }
  blanks_.truncate(element->first_blank);
}

void Builder::finalize_text(OpenElement* element) {
  // A saved document keeps the content of an element that holds only white space.
  if (options_.keeps_prolog && !element->node->first_child) release_blanks(element, element->first_blank, kLayout);
  drop_blanks(element);
  if (!(element->flags & kToMerge) || !(element->state->needs & kNeedsLeaves)) return;
  for (Node* child = element->node->first(); child; child = child->next())
    if (child->is_text()) merge_text_run(child, tree_->arena, options_.keeps_prolog);
}

}  // namespace xmlsift
