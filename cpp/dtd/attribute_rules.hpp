// What ATTLIST declarations ask of a non-validating processor: defaults, and normalising by type.
#pragma once

#include <memory>
#include <vector>

#include "base/arena.hpp"
#include "base/name_table.hpp"

namespace xmlsift {

struct AttributeRule {
  View name;
  View default_value;
  bool tokenized;        // of any type but CDATA
  bool written = false;  // in the tag being read
};

struct ElementRules {
  NameTable<AttributeRule*> by_name;
  std::vector<AttributeRule*> defaults;
};

class AttributeRules {
 public:
  void clear() {
    arena_.clear();
    by_element_.clear();
    elements_.clear();
  }

  bool empty() const { return elements_.empty(); }

  ElementRules* find(View element) {
    auto* entry = by_element_.find(element);
    return entry ? entry->value : nullptr;
  }

  // The first declaration of an attribute stands.
  void declare(View element, AttributeRule rule, bool has_default) {
    ElementRules* rules = find(element);
    if (!rules) {
      rules = elements_.emplace_back(std::make_unique<ElementRules>()).get();
      by_element_.add(arena_.copy(element), rules);
    }
    if (rules->by_name.find(rule.name)) return;
    auto* kept = arena_.make<AttributeRule>(
        AttributeRule{arena_.copy(rule.name), arena_.copy(rule.default_value), rule.tokenized});
    rules->by_name.add(kept->name, kept);
    if (has_default) rules->defaults.push_back(kept);
  }

 private:
  Arena arena_;
  NameTable<ElementRules*> by_element_;
  std::vector<std::unique_ptr<ElementRules>> elements_;
};

// Trims spaces and joins runs of them, in place. Returns the new end.
inline char* collapse_spaces(char* begin, const char* end) {
  char* to = begin;
  for (const char* at = begin; at < end; ++at)
    if (*at != ' ' || (to > begin && to[-1] != ' ')) *to++ = *at;
  return to > begin && to[-1] == ' ' ? to - 1 : to;
}

}  // namespace xmlsift
