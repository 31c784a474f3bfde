// Defines the hooks that cpp/patches/xpath-hooks.patch declares. `extension_function` is in compiler.cpp.
#include "xpath/function.hpp"
#include "xpath/name_test.hpp"
#include "xpath/numbers.hpp"

namespace {

using namespace xmlsift;

uint32_t order_of(const Ref& ref) { return attribute_of(ref) ? attribute_of(ref)->order : node_of(ref)->order; }

}  // namespace

namespace pugi::impl {

bool document_order_comparator::operator()(const xpath_node& lhs, const xpath_node& rhs) const {
  if (order_of(lhs) == 0 || order_of(rhs) == 0) [[unlikely]]
    number_nodes(holder_of(order_of(lhs) == 0 ? lhs : rhs)->root(), 0);
  return order_of(lhs) < order_of(rhs);
}

xpath_string string_value(const xpath_node& na, xpath_allocator* alloc) {
  View text = text_of(na);
  if (text.empty()) return {};
  return is_gathered(text) || *text.end() != 0 ? copy_string(text, alloc) : xpath_string::from_const(text.data());
}

xpath_string convert_number_to_string(double value, xpath_allocator* alloc) {
  return copy_string(to_text(value), alloc);
}

double convert_string_to_number(const char_t* string) { return to_number(view_of(string)); }

// A node-set that is being filtered must stay the last allocation, so scalar calls free all that they allocate.
bool extension_boolean(xpath_ast_node* node, const xpath_context& c, const xpath_stack& stack) {
  Scratch scratch(stack.result);
  return function_of(node)->boolean({node, c, stack});
}

double extension_number(xpath_ast_node* node, const xpath_context& c, const xpath_stack& stack) {
  Scratch scratch(stack.result);
  return function_of(node)->number({node, c, stack});
}

xpath_string extension_string(xpath_ast_node* node, const xpath_context& c, const xpath_stack& stack) {
  return function_of(node)->string({node, c, stack});
}

xpath_node_set_raw extension_node_set(xpath_ast_node* node, const xpath_context& c, const xpath_stack& stack,
                                      nodeset_eval_t eval) {
  return function_of(node)->nodes({node, c, stack}, eval);
}

bool extension_test(const void* test, const xml_node_struct* node) {
  return static_cast<const NameTest*>(test)->matches(static_cast<const Node*>(node));
}

bool extension_test(const void* test, const xml_attribute_struct* attribute) {
  return static_cast<const NameTest*>(test)->matches(static_cast<const Attribute*>(attribute));
}

// pugixml removes duplicates only at the end of a step, by when `//a//a` has found each node once for each of its
// ancestors. This hook removes them earlier, and skips sources that can add nothing new.
bool extension_skips_source(extension_step_sources& sources, const xpath_node& source, xpath_node_set_raw& found,
                            const xpath_stack& stack) {
  if (evaluation.reference_mode) return false;
  constexpr size_t kDuplicateSlack = 64;
  if (found.size() > 2 * sources.unique_size + kDuplicateSlack) {
    found.remove_duplicates(stack.temp);
    sources.unique_size = found.size();
  }
  Axis axis = axis_of(sources.step);
  xml_node_struct* node = source.node().internal_object();
  if (!node || (axis != axis_descendant && axis != axis_descendant_or_self) || !sources.step->is_posinv_step())
    return false;
  // A source below a node that was already searched can be skipped. The walk up usually ends near the previous source.
  xml_node_struct* above = sources.cover ? node->parent : nullptr;
  xml_node_struct* near = sources.last == sources.cover ? nullptr : sources.last->parent;
  while (above && above != sources.cover && above != sources.last && above != near) above = above->parent;
  sources.last = node;
  if (!above) sources.cover = node;
  return above != nullptr;
}

bool is_xpath_node(const xml_node_struct* node) { return static_cast<const Node*>(node)->is_visible(); }

xml_node tree_root(xml_node node) { return xml_node(static_cast<Node*>(node.internal_object())->root()); }

}  // namespace pugi::impl
