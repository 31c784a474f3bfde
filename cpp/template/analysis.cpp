#include "template/analysis.hpp"

#include <algorithm>

#include "xpath/function.hpp"
#include "xpath/name_test.hpp"

namespace xmlsift {
namespace {

using namespace pugi::impl;
using Kind = Place::Kind;

// Past this many places the analysis keeps everything, rather than grow without bound.
constexpr size_t kMaxPlaces = 64;

[[gnu::noinline]] void add(Places& places, Place place) {
  if (std::find(places.begin(), places.end(), place) == places.end()) places.push_back(place);
}

void need_below(const Places& places, uint32_t needs) {
  for (Place place : places)
    if (place.kind == Kind::element) place.pattern->need_throughout(needs);
}

Places parents(Place place) {
  if (place.kind != Kind::element) return {{place.pattern}};
  Pattern* parent = place.pattern->parent;
  if (!parent) return {};
  return place.pattern->any_depth ? Places{{parent}, {parent->descendants()}} : Places{{parent}};
}

bool goes_down(const Ast* path) {
  if (!path) return true;
  if (path->_type == ast_op_union) return goes_down(path->_left) && goes_down(path->_right);
  Axis axis = axis_of(path);
  return path->_type == ast_step && goes_down(path->_left) &&
         (axis == axis_child || axis == axis_descendant || axis == axis_descendant_or_self || axis == axis_self);
}

}  // namespace

Places Analysis::anywhere() {
  root_.need_throughout(kNeedsEverything);
  Pattern* below = root_.descendants();
  return {{&root_}, {below}, {below, Kind::attribute}, {&root_, Kind::leaf}, {below, Kind::leaf}};
}

View Analysis::name_in(const Ast* step) const {
  const NameTest* test = name_test_of(step);
  if (!test) return {};
  return by_local_name_ ? test->local : test->written;
}

Places Analysis::item_nodes(const Ast* expression, const Places& item) {
  item_ = item;
  return nodes(expression, item);
}

void Analysis::value(const Ast* expression, const Places& context) {
  need_below(item_nodes(expression, context), kNeedsText);
}

Places Analysis::closure(const Ast* step, Places start) {
  if (!goes_down(step)) return anywhere();
  Places reached = start;
  for (Place place : start)
    if (place.kind == Kind::element) add(reached, {place.pattern->descendants()});
  for (Place place : item_nodes(step, reached)) add(start, place);
  return start;
}

Places Analysis::nodes(const Ast* expression, const Places& context) {
  Places found;
  if (expression->_type == ast_step_root) {
    found = {{&root_}};
  } else if (expression->_type == ast_step) {
    found = path_step(expression, context);
  } else if (expression->_type == ast_filter) {
    found = nodes(expression->_left, context);
    nodes(expression->_right, found);
  } else if (expression->_type == ast_op_union) {
    found = nodes(expression->_left, context);
    for (Place place : nodes(expression->_right, context)) add(found, place);
  } else {
    found = call(expression, context);
  }
  return found.size() > kMaxPlaces ? anywhere() : found;
}

[[gnu::noinline]] Places Analysis::call(const Ast* function, const Places& context) {
  NodeUse use = node_use_of(function);
  if (use == NodeUse::language) root_.descendants()->needs |= kNeedsAttributes;
  auto read = [use](const Places& places) {
    if (use != NodeUse::identity) need_below(places, use == NodeUse::markup ? kNeedsEverything : kNeedsText);
  };
  if (reads_context_node(function)) read(context);
  Places first;
  for_each_operand(function, [&](const Ast* operand) {
    Places found = nodes(operand, operand == mapped_argument(function) ? first : context);
    if (operand != function->_left || !mapped_argument(function)) read(found);
    if (operand == function->_left) first = std::move(found);
  });
  // Nodes from parse-xml(), tokenize() and doc() are not in the input, so they have no places.
  return node_source_of(function) == NodeSource::item      ? item_
         : node_source_of(function) == NodeSource::operand ? first
                                                           : Places{};
}

Places Analysis::path_step(const Ast* step, const Places& context) {
  const Ast* source = step->_left;
  Axis axis = axis_of(step);
  // A "//" before a child or attribute step only descends, so it must not keep every text node.
  bool descends = source && is_double_slash(source) && (axis == axis_child || axis == axis_attribute);
  if (descends) source = source->_left;
  if (descends && axis == axis_child) axis = axis_descendant;

  Places found;
  for (Place from : source ? nodes(source, context) : context) {
    follow(step, axis, from, found);
    if (descends && axis == axis_attribute && from.kind == Kind::element)
      follow(step, axis, {from.pattern->descendants()}, found);
  }
  if (std::find(header_steps_.begin(), header_steps_.end(), step) != header_steps_.end())
    for (Place place : found) place.pattern->needs |= kIsHeader;
  for (const Ast* predicate = step->_right; predicate; predicate = predicate->_next) nodes(predicate->_right, found);
  return found;
}

void Analysis::follow(const Ast* step, Axis axis, Place from, Places& to) {
  bool is_element = from.kind == Kind::element;
  switch (axis) {
    case axis_descendant_or_self:
      add(to, from);
      [[fallthrough]];
    case axis_descendant:
    case axis_child:
      if (is_element) go_down(step, from.pattern, axis != axis_child, to);
      break;
    case axis_attribute:
      if (!is_element) break;
      if (name_in(step).empty()) {
        from.pattern->needs |= kNeedsAttributes;
      } else {
        from.pattern->attributes.push_back(name_in(step));
      }
      add(to, {from.pattern, Kind::attribute});
      break;
    case axis_parent:
      for (Place parent : parents(from)) add(to, parent);
      break;
    case axis_ancestor_or_self:
      add(to, from);
      [[fallthrough]];
    case axis_ancestor:
      if (!name_test_of(step)) add(to, {&root_});
      add(to, {root_.child(name_in(step), true)});
      break;
    case axis_following_sibling:
    case axis_preceding_sibling:
      for (Place parent : parents(from)) go_down(step, parent.pattern, false, to);
      break;
    case axis_following:
    case axis_preceding:
      go_down(step, &root_, true, to);
      break;
    default:
      add(to, from);
  }
}

void Analysis::go_down(const Ast* step, Pattern* from, bool any_depth, Places& to) {
  // Selecting text keeps every child element too, since they divide the text and decide which white space counts.
  Pattern* elements = from->child(name_in(step), any_depth);
  if (name_test_of(step) || step->_test == nodetest_type_node) add(to, {elements});
  if (name_test_of(step)) return;
  for (Pattern* holder : {from, any_depth ? elements : from}) {
    holder->needs |= kNeedsText | kNeedsLeaves;
    add(to, {holder, Kind::leaf});
  }
}

}  // namespace xmlsift
