// Takes UTF-8 in pieces of any size, and runs it through the stages into a tree.
#pragma once

#include "read/record_emitter.hpp"
#include "read/slow_path_sink.hpp"
#include "read/window.hpp"
#include "template/plan.hpp"
#include "tree/builder.hpp"

namespace xmlsift {

class Reader {
 public:
  explicit Reader(Evaluator& evaluator) : emitter_(evaluator, window_, survey_) {}

  // Returns the node that the input is built under.
  Node* begin(Tree& tree, const ReadOptions& options);

  char* reserve(size_t size) { return window_.reserve(size); }

  // It has been seen to be ASCII with no NUL, which spares it a second pass.
  void trust_next_piece() { is_next_trusted_ = !options_.strict && !reference_mode_; }

  // Reads `size` bytes written at `reserve`. Returns false at an error, which then has its line and column.
  bool feed(size_t size, Ending ending);

  // Of an input that is being formatted.
  Formatter& formatter() { return format_.formatter(); }
  const SourceStyle& style() const { return tree_->style; }

  // Whether toJson's tape grows from piece to piece, with no tree.
  bool writes_json() const { return writes_json_; }

  // Adds the name of the root element to the probe hits, if the plan asks for it.
  void report_root() const;

  const Survey& survey() const { return survey_; }

  // A stream is at a boundary when it has just been given the "<" of a tag, outside any record. If so, this writes
  // to the tape what `resume` needs to go on from there: the prolog, the start tags with their headers, the visits, the
  // numbers of `ResumeOptions`, and the line of each open element.
  bool write_boundary();

  // What entities have expanded to so far.
  double entity_bytes() const { return slow_path_.entities.spent; }

  // After `begin`. Returns false at an error.
  bool resume(View prolog, View tags, View visits, const ResumeOptions& options);
  void set_open_line(size_t depth, double line) { window_.line_at(depth) = line; }

 private:
  bool replay(View markup);
  bool read(size_t size, Ending ending);
  double max_token_bytes() const;
  bool could_progress(const char* checked_end) const;
  const char* scan_available(const char* end);
  const char* scan_until(const char* at, const char* end, bool uses_slow_path);
  const char* scan_alternating(const char* at, const char* end);
  char* replace_from(char* bad, Ending ending);
  bool check_declared_encoding(View token);
  bool take_doctype(View token);
  bool finish(View rest);
  const char* format_start_of_text(View text);
  bool suspend(const char* at, const char* end);

  Window window_;
  OpenElements open_;
  Builder builder_;
  FormatSink format_;
  Survey survey_;
  JsonSink json_;
  SlowPathSink slow_path_{builder_, open_, window_};
  RecordEmitter emitter_;
  ReadOptions options_;
  Tree* tree_ = nullptr;
  bool reference_mode_ = false;
  bool streams_ = false;
  bool formats_ = false;
  bool formats_in_parts_ = false;
  bool notes_style_ = false;
  bool surveys_ = false;
  bool writes_json_ = false;
  bool is_verbatim_ = false;
  bool needs_slow_path_ = false;
  bool has_had_doctype_ = false;
  bool is_next_trusted_ = false;
  bool is_ascii_only_ = false;  // the declaration in force agrees with the decoder on nothing else
  std::string prolog_;          // of a stream: markup that gives the DTD in force
  std::string root_;            // its name, if the plan asks for it
  size_t checked_ = 0;          // bytes at the start of the window whose characters are known to be good
  size_t scanned_ = 0;          // of the unfinished token, when it was last tried
};

}  // namespace xmlsift
