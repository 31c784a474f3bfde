// Implements the `recover` option. Where the scanner rejects a token, this passes on what the token most likely means,
// and the scanner continues behind it. Input that the scanner accepts never gets here.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "base/error.hpp"
#include "read/slow_path_sink.hpp"
#include "read/window.hpp"

namespace xmlsift {

class Repairer {
 public:
  Repairer(SlowPathSink& sink, OpenElements& open, Window& window) : sink_(sink), open_(open), window_(window) {}

  void begin(bool formats);

  // Reads the rejected token at `at`, and returns its end. Returns null if more input than `end` is needed, or if the
  // sink has recorded an error.
  const char* repair(const char* at, const char* end);

  // Counts a text outside the root as skipped, and returns its end.
  const char* skip_outer_text(View text);

  // Counts repairs. The earliest in the input is remembered, which need not be the first to be noted.
  void note(const char* at, MessageParts description, size_t count = 1);

  bool has_repaired() const { return count_ > 0; }

  // Adds the number of repairs and the first of them to the probe hits, if there are any.
  void report() const;

  bool is_input_complete = false;

 private:
  using NameCounts = std::map<std::string, size_t>;

  const char* repair_start_tag(const char* tag, const char* end);
  const char* repair_end_tag(const char* tag, const char* end);
  const char* read_as_text(const char* tag, const char* end);
  const char* format_text_after_gap(const char* at, const char* end);
  bool is_open(View name);

  SlowPathSink& sink_;
  OpenElements& open_;
  Window& window_;
  bool formats_ = false;
  Buffer<char> text_;

  double count_ = 0;
  double first_offset_ = 0;
  std::string first_;

  // What looked like a start tag has turned out to be text at this offset.
  double failed_tag_end_ = 0;

  // These index the names of the open elements that have `OpenElement::kIsIndexed`, so that an end tag of nothing does
  // not search the whole stack.
  NameCounts open_names_;
  std::vector<NameCounts::iterator> indexed_;
};

}  // namespace xmlsift
