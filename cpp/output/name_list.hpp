// Holds the element names of the `preserve` option.
#pragma once

#include "base/text_set.hpp"
#include "scan/names.hpp"

namespace xmlsift {

class NameList {
 public:
  // Each entry of `list` is followed by a space. It is a name as written, "*:" and a local name, or "*".
  void assign(View list) {
    written_.clear();
    local_.clear();
    has_all_ = false;
    while (!list.empty()) {
      View entry = list.substr(0, list.find(" "));
      list = list.substr(std::min(entry.size() + 1, list.size()));
      has_all_ |= entry == "*";
      entry.starts_with("*:") ? local_.add(entry.substr(2)) : written_.add(entry);
    }
  }

  [[gnu::noinline]] bool has(View name) { return has_all_ || written_.has(name) || local_.has(local_part(name)); }

 private:
  TextSet written_;
  TextSet local_;
  bool has_all_ = false;
};

}  // namespace xmlsift
