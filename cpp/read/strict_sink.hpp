// Under `strict`, between the places that scan/doubts.hpp finds: text needs no check there, and a tag few. Any that
// might be in error goes to the careful sink.
#pragma once

#include "read/careful_sink.hpp"

namespace xmlsift {

class StrictSink {
 public:
  static constexpr bool kSeesAllText = false;
  static constexpr bool kJudgesDeclaration = true;
  static constexpr bool kIsStrict = true;

  StrictSink(Builder& builder, CarefulSink& careful) : builder_(builder), careful_(careful) {}

  bool open(OpenElement* element, const Tag& tag) {
    bool is_sure = !(element[-1].flags & OpenElement::kOutsideRoot) && is_ascii_name(element->name) &&
                   (tag.attributes.empty() || are_sure(tag.attributes));
    return is_sure ? builder_.open(element, tag) : careful_.open(element, tag);
  }

  bool passes_over(const OpenElement& parent, View name) const { return builder_.passes_over(parent, name); }
  bool may_want(const OpenElement& parent, View name) const { return builder_.may_want(parent, name); }
  static void pass_over(OpenElement* element) { Builder::pass_over(element); }

  bool close(OpenElement* element, const char* tag_end) { return builder_.close(element, tag_end); }
  bool text(OpenElement* element, View source) { return builder_.text(element, source); }
  bool markup(OpenElement* element, Markup kind, View token) { return careful_.markup(element, kind, token); }

 private:
  [[gnu::always_inline]] static bool is_ascii_name(View name) {
    return first_bit(bits(load(name.data())) | 1 << kBlock) >= name.size() || is_ascii(name);
  }

  [[gnu::always_inline]] static bool are_sure(std::span<const TagAttribute> attributes) {
    constexpr size_t kFew = 16;
    for (const TagAttribute& attribute : attributes) {
      if (!is_ascii_name(attribute.name) || attributes.size() > kFew) return false;
      if (find_byte(attribute.value.data(), attribute.value.end(), '<') < attribute.value.end()) return false;
      for (const TagAttribute* earlier = attributes.data(); earlier != &attribute; ++earlier)
        if (same(earlier->name, attribute.name)) return false;
    }
    return true;
  }

  Builder& builder_;
  CarefulSink& careful_;
};

}  // namespace xmlsift
