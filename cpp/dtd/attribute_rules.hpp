// A non-validating processor applies two things from ATTLIST declarations: defaults, and normalisation by type.
#pragma once

#include <memory>
#include <vector>

#include "base/arena.hpp"
#include "base/name_table.hpp"

namespace xmlsift {

struct AttributeRule {
  View name;
  View default_value;
  bool tokenized;        // The type is not CDATA.
  bool written = false;  // The tag being read has this attribute.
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

  // Only the first declaration of an attribute counts.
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

// Trims spaces and collapses each run of them to one, in place. Returns the new end.
inline char* collapse_spaces(char* begin, const char* end) {
  char* to = begin;
  for (const char* at = begin; at < end; ++at)
    if (*at != ' ' || (to > begin && to[-1] != ' ')) *to++ = *at;
  return to > begin && to[-1] == ' ' ? to - 1 : to;
}

}  // namespace xmlsift
