// Takes UTF-8 in pieces of any size, checks its characters, and scans it into the sink that the plan needs.
#pragma once

#include "read/record_emitter.hpp"
#include "read/repairer.hpp"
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

  // Tells the reader that the next piece is UTF-8 with no NUL, so that its characters need not be checked again.
  void trust_next_piece() { is_next_trusted_ = !options_.strict && !reference_mode_; }

  // Reads the `size` bytes that were written at `reserve`. Returns false at an error, which has its line and column
  // set.
  bool feed(size_t size, Ending ending);

  // `formatter` and `style` are meaningful only when the input is being formatted.
  Formatter& formatter() { return format_.formatter(); }
  const SourceStyle& style() const { return tree_->style; }

  // Returns whether toJson's tape is written directly, with no tree. The tape must then be kept between pieces.
  bool writes_json() const { return writes_json_; }

  // Adds any repairs to the probe hits, and the name of the root element if the plan asks for it.
  void report_end() const;

  const Repairer& repairer() const { return repairer_; }

  const Survey& survey() const { return survey_; }

  // A stream is at a boundary when the last byte fed is the "<" of a tag outside any record. At a boundary, this writes
  // what `resume` needs to the tape: the prolog, the start tags with their headers, the visits, the numbers of
  // `ResumeOptions`, and the line of each open element. Elsewhere it returns false.
  bool write_boundary();

  // Returns how many bytes entities have expanded to so far.
  double entity_bytes() const { return slow_path_.entities.spent; }

  // Restores the state that `write_boundary` wrote. Call it after `begin`. Returns false at an error.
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
  const char* scan_repairing(const char* at, const char* end);
  char* replace_from(char* bad, Ending ending, bool is_repair);
  bool check_final_text(const char*& at, const char* end, bool is_last);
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
  Repairer repairer_{slow_path_, open_, window_};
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
  bool can_recover_ = false;  // The `recover` option applies to this kind of input, whether it is set or not.
  bool recovers_ = false;
  bool has_discarded_tag_ = false;  // The discarded part of the comment at the start of the window had a "<".
  bool has_had_doctype_ = false;
  bool is_next_trusted_ = false;
  // Only ASCII is accepted, since the declared encoding and the decoder agree on nothing else.
  bool is_ascii_only_ = false;
  std::string prolog_;  // In a stream, this markup declares the current DTD.
  std::string root_;    // This is the root's name, if the plan asks for it.
  size_t checked_ = 0;  // This many bytes at the start of the window are known to be valid characters.
  size_t scanned_ = 0;  // This was the size of the unfinished token when it was last scanned.
};

}  // namespace xmlsift
