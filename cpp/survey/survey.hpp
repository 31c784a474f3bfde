// This is the scanner's sink for `paths` and `infer`. It counts each distinct path, and builds no tree.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "base/arena.hpp"
#include "base/name_table.hpp"
#include "scan/references.hpp"
#include "scan/tokens.hpp"
#include "survey/expanded_paths.hpp"
#include "tree/node.hpp"

namespace xmlsift {

class Survey {
 public:
  static constexpr bool kSeesAllText = false;
  static constexpr bool kChecksDeclaration = false;

  void begin(bool drops_prefixes, bool keeps_blanks, SurveyDetail detail);
  // Forgets the paths, and keeps the settings.
  void restart();

  bool open(OpenElement* element, const Tag& tag);
  bool close(OpenElement* element, const char* tag_end);
  bool text(OpenElement* element, View source, Decoding decoding = Decoding::text, bool counts_if_blank = false);
  bool markup(OpenElement* element, Markup kind, View token);

  // Counts a record of a stream as the element "#record", whatever its name, and counts its name as a separate path.
  // `previous` is the record before it, if that is still in the tree.
  bool add_record(const Ref& record, const Ref& previous);

  // Writes each path to the tape, in order of appearance: its parent's number from 1, its `SurveyFlag`s, its name and
  // first value, its count, and how many of its parents have it. Any expanded paths follow.
  void write() const;

 private:
  struct Path {
    Path* parent = nullptr;
    uint32_t number = 0;
    uint32_t flags = 0;
    View name;
    double count = 0;
    double parent_count = 0;
    double last_parent = 0;  // The parent had this `count` when this path last occurred.
    // `first_child` and `next` record which path came next last time, and are tried before the hash table.
    Path* first_child = nullptr;
    Path* next = nullptr;
    Path* last_child = nullptr;
    NameTable<Path*> children, attributes;
    std::string example;
    size_t first_value_size = 0;
    // The next four flags describe the open element with this path.
    bool is_empty = false;
    bool has_text = false;
    bool has_blank = false;
    bool preserves = false;
    std::string text;  // This is the start of the open element's text.
  };

  Path* find(View name, bool is_attribute);
  bool enter(View name);
  void leave();
  bool add_attribute(View name, View value, Decoding decoding);
  bool enter(const Node* element, View name);
  bool expands() const { return detail_ == SurveyDetail::expanded_paths; }
  bool open_ancestors(const Ref& record);
  void add_content(View source, Decoding decoding, bool counts_if_blank);
  void add_text(Path& path, View source, Decoding decoding);
  void classify_text(Path& path) const;
  bool needs_values(const Path& path) const { return (~path.flags & final_flags_) != 0 || path.example.empty(); }

  std::vector<std::unique_ptr<Path>> paths_;
  Path* open_ = nullptr;
  Arena names_;
  size_t name_bytes_ = 0;
  Buffer<char> decoded_;
  bool drops_prefixes_ = false;
  bool keeps_blanks_ = false;
  SurveyDetail detail_ = SurveyDetail::none;
  uint32_t final_flags_ = 0;  // Once a path has all of these, no further value can change what is inferred.
  ExpandedPaths expanded_;
  Buffer<Node*> ancestors_;
};

}  // namespace xmlsift
