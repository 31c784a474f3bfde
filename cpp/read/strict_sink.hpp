// This is the fast sink for `strict`, used between slow-path triggers (scan/slow_path_triggers.hpp). There, text needs
// no check and a tag needs few. A tag that might be malformed goes to the slow-path sink.
#pragma once

#include "read/slow_path_sink.hpp"

namespace xmlsift {

class StrictSink {
 public:
  static constexpr bool kSeesAllText = false;
  static constexpr bool kChecksDeclaration = true;
  static constexpr bool kIsStrict = true;

  StrictSink(Builder& builder, SlowPathSink& slow_path) : builder_(builder), slow_path_(slow_path) {}

  bool open(OpenElement* element, const Tag& tag) {
    bool is_known_valid = !(element[-1].flags & OpenElement::kOutsideRoot) && is_ascii_name(element->name) &&
                          (tag.attributes.empty() || are_known_valid(tag.attributes));
    return is_known_valid ? builder_.open(element, tag) : slow_path_.open(element, tag);
  }

  bool can_skip(const OpenElement& parent, View name) const { return builder_.can_skip(parent, name); }
  bool may_want(const OpenElement& parent, View name) const { return builder_.may_want(parent, name); }
  static void open_skipped(OpenElement* element) { Builder::open_skipped(element); }

  bool close(OpenElement* element, const char* tag_end) { return builder_.close(element, tag_end); }
  bool text(OpenElement* element, View source) { return builder_.text(element, source); }
  bool markup(OpenElement* element, Markup kind, View token) { return slow_path_.markup(element, kind, token); }

 private:
  [[gnu::always_inline]] static bool is_ascii_name(View name) {
    return first_bit(bits(load(name.data())) | 1 << kBlock) >= name.size() || is_ascii(name);
  }

  [[gnu::always_inline]] static bool are_known_valid(std::span<const TagAttribute> attributes) {
    constexpr size_t kMaxLinearSearch = 16;
    for (const TagAttribute& attribute : attributes) {
      if (!is_ascii_name(attribute.name) || attributes.size() > kMaxLinearSearch) return false;
      if (find_byte(attribute.value.data(), attribute.value.end(), '<') < attribute.value.end()) return false;
      for (const TagAttribute* earlier = attributes.data(); earlier != &attribute; ++earlier)
        if (same(earlier->name, attribute.name)) return false;
    }
    return true;
  }

  Builder& builder_;
  SlowPathSink& slow_path_;
};

}  // namespace xmlsift
