#include "fuzz/edits.hpp"

#include <cstdio>
#include <string>
#include <vector>

#include "base/error.hpp"
#include "document/edit.hpp"
#include "output/printer.hpp"

namespace xmlsift {
namespace {

bool read(Pass& pass, const ReadOptions& options, View input) {
  current_error.kind = ErrorKind::none;
  pass.begin(options);
  std::copy(input.begin(), input.end(), pass.reader.reserve(input.size()));
  return pass.reader.feed(input.size(), Ending::last);
}

std::string outline_of(Node* top) {
  std::string outline;
  auto add = [&](const auto* each, const char* uri) {
    outline += "|" + std::string(each->name_view()) + "|" + (uri ? uri : "") + "|" + std::string(each->text());
  };
  auto enter = [&](Node* node) {
    if (!node->is_visible()) return;
    outline += node->is_text() ? "(text" : "(" + std::to_string(node->type());
    add(node, uri_of(ref_to(node)));
    for (const Attribute* attribute = node->attributes(); attribute; attribute = attribute->next())
      add(attribute, attribute->uri);
  };
  walk(top, enter, [&](const Node* node) { outline += node->is_visible() ? ")" : ""; });
  return outline;
}

class Script {
 public:
  Script(Pass& pass, const ReadOptions& options, View text)
      : pass_(pass), options_(options), tree_(*options.document), text_(std::string(text) + std::string(kPadding, 0)) {
    text_size_ = text.size();
    // Removed nodes stay in the list, since JavaScript can keep handles to them too.
    for (Node* node = tree_.root->first(); node; node = next_within(node, tree_.root))
      if (node->is_visible()) nodes_.push_back(node);
  }

  void edit(uint8_t action, uint8_t target, uint8_t choice) {
    static const std::string kNames[] = {padded("a"), padded("p:b"), padded("xmlns:p"), padded("xml:space")};
    View name = view_of(kNames[choice % 4].data());
    View text = View(text_.data(), text_size_).substr(0, choice & 4 ? 0 : View::npos);
    Node* node = nodes_[target % nodes_.size()];
    bool is_inner = node->parent && node->up()->is_element();
    Node* parent = choice & 8 && is_inner ? node->up() : node;
    Node* next = parent == node ? nullptr : node;
    if (action % 7 == 0 && is_inner) remove(tree_, ref_to(node));
    if (action % 7 == 1 && (node->is_element() || node->is_text())) set_text(tree_, ref_to(node), text);
    if (!parent->is_element()) return;
    if (action % 7 == 2) set_attribute(tree_, parent, name, text);
    if (action % 7 == 3) rename(tree_, ref_to(parent), name);
    if (action % 7 == 4) nodes_.push_back(insert_element(tree_, parent, next, name));
    if (action % 7 == 5) insert_markup(parent, next, text);
    if (action % 7 == 6 && !(next && next->is_text())) set_text_before(tree_, parent, next, text);
    if (action % 7 == 6 && action & 8 && parent->attributes()) remove(tree_, ref_to(parent->attributes(), parent));
    print(ref_to(node), Extent::saved, {{.indent = 2, .print_width = 9, .keeps_blank_lines = true}});
  }

 private:
  static std::string padded(const char* name) { return name + std::string(kPadding, 0); }

  void insert_markup(Node* parent, Node* next, View markup) {
    ReadOptions options = options_;
    options.strict = true;
    options.fragment_of = parent;
    options.fragment_before = next;
    Buffer<Node*> moved;
    if (read(pass_, options, markup)) insert_fragment(tree_, parent, next, pass_.built(), moved);
    nodes_.insert(nodes_.end(), moved.begin(), moved.end());
  }

  Pass& pass_;
  ReadOptions options_;
  Tree& tree_;
  std::string text_;
  size_t text_size_ = 0;
  std::vector<Node*> nodes_;
};

}  // namespace

void expect_edits_to_be_saved(Pass& pass, Plan& plan, View document, View script, View text) {
  Tree tree;
  ReadOptions options;
  options.plan = &plan;
  options.document = &tree;
  options.whitespace = Whitespace::preserve;
  options.max_entity_bytes = 2000;
  if (!read(pass, options, document)) return;
  Script edits(pass, options, text);
  for (size_t at = 0; at + 2 < script.size(); at += 3) edits.edit(script[at], script[at + 1], script[at + 2]);

  std::string saved(print(ref_to(tree.root), Extent::saved, {}, Whitespace::preserve));
  // The host refuses to save unresolved entities, and checks documents with a DOCTYPE itself.
  if (!tree.undeclared.empty() || document.find("<!DOCTYPE") != View::npos) return;
  std::string expected = outline_of(tree.root);
  Tree again;
  options.document = &again;
  if (read(pass, options, saved) && outline_of(again.root) == expected) return;
  std::fprintf(stderr, "what is saved differs from the edited tree\n%s\n%s\n", saved.c_str(), expected.c_str());
  std::abort();
}

}  // namespace xmlsift
