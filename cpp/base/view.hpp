#pragma once

#include <string>
#include <string_view>

namespace xmlsift {

// std::string_view, with the constructor from two pointers that Emscripten 3.1.6's library lacks.
struct View : std::string_view {
  using std::string_view::string_view;
  constexpr View() = default;
  constexpr View(std::string_view text) : std::string_view(text) {}
  constexpr View(const char* begin, const char* end) : std::string_view(begin, end - begin) {}
  View(const std::string& text) : std::string_view(text) {}

  // Unchecked, which keeps exception support out of the module.
  constexpr View substr(size_t offset, size_t count = npos) const {
    return {data() + offset, count < size() - offset ? count : size() - offset};
  }
};

}  // namespace xmlsift
