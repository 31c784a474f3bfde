#include "read/reader.hpp"

#include "base/error.hpp"
#include "base/host.hpp"
#include "dtd/doctype_end.hpp"
#include "dtd/doctype_reader.hpp"
#include "output/tape.hpp"
#include "read/strict_sink.hpp"
#include "scan/characters.hpp"
#include "scan/declaration.hpp"
#include "scan/scanner.hpp"
#include "scan/slow_path_triggers.hpp"

namespace xmlsift {

// These are instantiated in scan.cpp.
extern template const char* scan(Builder&, OpenElements&, const char*, const char*);
extern template const char* scan(StrictSink&, OpenElements&, const char*, const char*);
extern template const char* scan(JsonSink&, OpenElements&, const char*, const char*);
extern template const char* scan(FormatSink&, OpenElements&, const char*, const char*);
extern template const char* scan(Survey&, OpenElements&, const char*, const char*);

namespace {

constexpr double kMebibyte = 1 << 20;

// An unfinished token up to this size is simply kept and scanned again.
constexpr size_t kShortToken = 256;
constexpr size_t kLongTag = 16384;

[[gnu::noinline]] std::string larger_than(double limit) {
  return " is larger than limits.maxBytes (" + std::string(host::format_number(limit)) + ")";
}

}  // namespace

Node* Reader::begin(Tree& tree, const ReadOptions& options) {
  Plan& plan = *options.plan;
  options_ = options;
  tree_ = &tree;
  reference_mode_ = plan.reference_mode;
  streams_ = plan.purpose == Purpose::records;
  formats_ = plan.purpose == Purpose::format;
  surveys_ = plan.purpose == Purpose::survey;
  root_.clear();
  if (surveys_ || plan.surveys_records)
    survey_.begin(plan.xpath.ignores_namespaces, options.whitespace == Whitespace::preserve, plan.survey_detail);
  is_verbatim_ = plan.verbatim != Verbatim::no;
  writes_json_ = is_verbatim_ || (plan.purpose == Purpose::json && !reference_mode_ && plan.arrays.empty() &&
                                  !plan.xpath.ignores_namespaces);
  if (writes_json_) json_.begin(options.whitespace, keeps_text(plan.always_trims, options.whitespace), plan.verbatim);
  needs_slow_path_ = options.strict || options.entities || options.dtd || reference_mode_ || is_verbatim_;
  can_recover_ = !options.strict && !is_verbatim_ && !options.is_embedded && !options.fragment_of;
  recovers_ = can_recover_ && options.recovers;
  repairer_.begin(formats_);
  has_had_doctype_ = is_ascii_only_ = has_discarded_tag_ = false;
  open_.allows_boms = !options.strict;
  open_.allows_controls = !is_verbatim_;
  checked_ = scanned_ = 0;
  prolog_.clear();
  window_.reset(streams_);
  open_.reset(options.max_depth);
  slow_path_.begin(options.strict, reference_mode_, options.entities, formats_ ? &format_ : nullptr,
                   surveys_ ? &survey_ : nullptr, writes_json_ ? &json_ : nullptr);
  slow_path_.pending_subset = options.dtd;
  slow_path_.entities.keeps_unresolved = !is_verbatim_;
  if (formats_) format_.begin(*options.print, options.whitespace, reference_mode_);
  formats_in_parts_ = formats_ && options.print->pass != FormatPass::only;

  bool saves = plan.purpose == Purpose::document;
  notes_style_ =
      saves ? !options.fragment_of
            : formats_ && options.print->line_end == LineEnd::keep && options.print->pass != FormatPass::writing;
  if (notes_style_) tree.style = {};
  BuildOptions build{
      .automaton = &plan.automaton,
      .start = plan.automaton.start(plan.pattern),
      .whitespace = options.whitespace,
      .by_local_name = plan.xpath.by_local_name,
      .resolves_namespaces = plan.xpath.needs_namespaces || saves,
      .keeps_prolog = saves,
      .listener = streams_ ? &emitter_ : nullptr,
  };
  Node* top = builder_.begin(tree, build, open_.base(), options.fragment_of, options.fragment_before);
  if (streams_) emitter_.begin(plan, tree, top, options.max_bytes);
  return top;
}

bool Reader::feed(size_t size, Ending ending) {
  bool is_good = read(size, ending);
  if (!is_good) window_.locate_error(open_);
  if (options_.plan->surveys_records && tape.records > 0) {
    survey_.write();
    survey_.restart();
  }
  if (is_good && streams_ && ending == Ending::last) report_end();
  return is_good;
}

void Reader::report_end() const {
  repairer_.report();
  if (!options_.plan->names_root) return;
  tape.probe_hits.push(0);
  tape.probe_hits.append(root_);
  tape.probe_hits.push(0);
}

bool Reader::read(size_t size, Ending ending) {
  bool is_trusted = std::exchange(is_next_trusted_, false) && window_.begin() + checked_ == window_.end();
  window_.commit(size);
  if (notes_style_) tree_->style.observe({window_.end() - size, size});
  double total = window_.offset_of(window_.end());
  if (!streams_ && !surveys_ && std::max(total, options_.expected_bytes) > options_.max_bytes)
    return reject_input(ErrorKind::limit, window_.begin(), {"the input", larger_than(options_.max_bytes)});
  slow_path_.entities.budget = options_.max_entity_bytes >= 0
                                   ? options_.max_entity_bytes
                                   : std::max(8 * kMebibyte, 100 * std::max(total, options_.expected_bytes));

  // The input before a bad character is scanned first, so that the earliest error is the one reported.
  char* end = window_.end();
  if (!is_trusted)
    end = const_cast<char*>(find_bad_character(window_.begin() + checked_, end, options_.strict, reference_mode_));
  if (options_.replaces_invalid && end != window_.end()) end = replace_from(end, ending, false);
  bool is_bad = end != window_.end() && (ending != Ending::more || !is_cut_short(end, window_.end()));
  if (is_bad && recovers_) {
    end = replace_from(end, ending, true);
    is_bad = false;
  }
  const char* at = window_.begin();
  if (is_bad || ending != Ending::more || could_progress(end)) {
    char hidden = std::exchange(*end, 0);
    repairer_.is_input_complete = ending == Ending::last;
    at = scan_available(end);
    *end = hidden;
    scanned_ = end - at;
  }
  if (has_error()) return false;
  if (options_.plan->names_root && root_.empty() && open_.has_had_root()) root_ = std::string(open_.base()[1].name);
  // Without `recover`, text outside the root is an error whatever follows it. Reporting it early avoids buffering input
  // that is not XML.
  bool is_long = static_cast<size_t>(end - at) > kShortToken && !is_space(end[-1]);
  bool checks_now = recovers_ ? ending == Ending::last : is_bad || ending != Ending::more || is_long;
  if (checks_now && !check_final_text(at, end, ending == Ending::last && !is_bad)) return false;
  if (is_bad || ending == Ending::broken) {
    is_bad ? reject_character(end, window_.end()) : fail(ErrorKind::encoding, end, {});
    current_error.is_repairable = can_recover_;
    return false;
  }
  return ending == Ending::last ? finish({at, end}) : suspend(at, end);
}

// Checks the input from `at` on if it is text outside the root. If `recover` skips it, `at` moves to its end.
bool Reader::check_final_text(const char*& at, const char* end, bool is_last) {
  if (!(open_.top->flags & OpenElement::kOutsideRoot) || at == end) return true;
  if (*at == '<') {
    // Unfinished markup is skipped too, unless it may belong to a further root, or hide one.
    View rest{at + 1, end};
    bool has_tag = (has_discarded_tag_ && at == window_.begin()) || find_text(rest, "<") != View::npos;
    bool is_stray = rest.empty() || ((rest[0] == '/' || rest.starts_with("!-")) && !has_tag);
    if (recovers_ && is_stray && open_.has_had_root()) {
      repairer_.note(at, {"skipped unfinished markup outside the root element"});
      at = end;
    }
    return true;
  }
  if (check_outer_text({at, end}, open_)) return true;
  if (recovers_ && open_.has_had_root()) {
    current_error.kind = ErrorKind::none;
    at = repairer_.skip_outer_text({at, end});
    return true;
  }
  // No repair helps input without an element. A long text may be rejected before that is known.
  bool has_no_element = is_last && !open_.has_had_root() && static_cast<size_t>(end - at) <= kShortToken;
  current_error.is_repairable = can_recover_ && !recovers_ && !has_no_element;
  return false;
}

// The token limit has a minimum, so that a small limit on records does not reject an ordinary root tag.
double Reader::max_token_bytes() const { return std::max(options_.max_bytes, kMebibyte); }

// Scanning a long, unfinished token again for every small piece would take quadratic time.
bool Reader::could_progress(const char* checked_end) const {
  if (checked_ <= kShortToken) return true;
  // Input that passes a limit is always scanned, so that the limit is not applied to bytes that could be consumed.
  if (static_cast<double>(checked_end - window_.begin()) > max_token_bytes() ||
      (streams_ && emitter_.is_too_large(checked_end)))
    return true;
  View pending{window_.begin(), checked_};
  const Section* section = section_at(pending);
  View awaited = pending[0] == '<' ? ">" : "<";
  if (section) awaited = section->terminator;
  // A ">" need not end a tag or a DOCTYPE, so a very long one is scanned again only after it has grown by half.
  if (!section && pending[0] == '<' && scanned_ > kLongTag)
    return static_cast<size_t>(checked_end - pending.data()) > scanned_ + scanned_ / 2;
  return find_text({pending.end() - (awaited.size() - 1), checked_end}, awaited) != View::npos;
}

// Replaces invalid UTF-8 in the window from `bad` on. A repair also skips NULs, and is counted. Returns the first bad
// character that remains.
[[gnu::noinline]] char* Reader::replace_from(char* bad, Ending ending, bool is_repair) {
  Buffer<char> repaired;
  size_t count = replace_invalid({bad, window_.end()}, ending != Ending::more, is_repair, repaired);
  if (is_repair) repairer_.note(bad, {*bad ? View("read invalid bytes as U+FFFD") : View("skipped a NUL")}, count);
  window_.truncate(bad);
  char* start = window_.reserve(repaired.size());
  copy_bytes(repaired.view(), start);
  window_.commit(repaired.size());
  return const_cast<char*>(find_bad_character(start, window_.end(), options_.strict, reference_mode_));
}

const char* Reader::scan_until(const char* at, const char* end, bool uses_slow_path) {
  char hidden = std::exchange(*const_cast<char*>(end), 0);
  if (uses_slow_path) {
    at = scan(slow_path_, open_, at, end);
  } else if (writes_json_) {
    at = scan(json_, open_, at, end);
  } else if (options_.strict) {
    StrictSink strict(builder_, slow_path_);
    at = scan(strict, open_, at, end);
  } else if (surveys_) {
    at = scan(survey_, open_, at, end);
  } else {
    at = formats_ ? scan(format_, open_, at, end) : scan(builder_, open_, at, end);
  }
  *const_cast<char*>(end) = hidden;
  return at;
}

// The slow-path sink reads a short span at each trigger, and a fast sink reads everything in between.
[[gnu::noinline]] const char* Reader::scan_alternating(const char* at, const char* end) {
  constexpr ptrdiff_t kMinSpanSize = 256;
  // xml2js accepts "]]>" in text, so in verbatim mode the end of a CDATA section is no trigger.
  Triggers triggers = options_.strict ? Triggers::section_ends
                      : is_verbatim_  ? Triggers::bad_references
                                      : Triggers::entities;
  auto has_stopped = [&] { return has_error() || !open_.declaration.empty(); };
  for (ptrdiff_t span_size = kMinSpanSize;;) {
    const char* trigger =
        slow_path_.pending_subset || !slow_path_.rules.empty() ? at : find_slow_path_trigger(at, end, triggers);
    const char* start = at;
    if (trigger > at) at = scan_until(at, trigger, false);
    if (trigger == end || has_stopped()) return at;
    // The span grows if triggers are close together or a token is long, since switching would cost more than it saves.
    span_size = at - start < 4 * kMinSpanSize ? std::min(2 * span_size, end - trigger) : kMinSpanSize;
    const char* limit = trigger + std::min(span_size, end - trigger);
    while (limit < end && is_continuation(*limit)) ++limit;
    at = scan_until(at, limit, true);
    if (has_stopped()) return at;
    slow_path_.flush_text(open_.top);
    if (limit == end) return at;
  }
}

// Repairs the token that the scanner has rejected at `at`, and any others before `end`. The slow-path sink reads what
// lies between them, since a fast sink would index the input ahead anew after each.
[[gnu::noinline]] const char* Reader::scan_repairing(const char* at, const char* end) {
  char hidden = std::exchange(*const_cast<char*>(end), 0);
  while (has_error() && current_error.token == at) {
    current_error.kind = ErrorKind::none;
    const char* next = repairer_.repair(at, end);
    if (!next) break;
    at = scan(slow_path_, open_, next, end);
  }
  *const_cast<char*>(end) = hidden;
  if (!has_error()) slow_path_.flush_text(open_.top);
  return at;
}

const char* Reader::scan_available(const char* end) {
  const char* ascii_end = nullptr;
  for (const char* at = window_.begin();;) {
    if (is_ascii_only_ && (!ascii_end || ascii_end < at)) ascii_end = at + ascii_length({at, end});
    const char* limit = is_ascii_only_ ? ascii_end : end;
    bool alternates =
        needs_slow_path_ && !reference_mode_ && !formats_ && !surveys_ && !(writes_json_ && options_.strict);
    at = alternates ? scan_alternating(at, limit) : scan_until(at, limit, needs_slow_path_);
    if (has_error() && can_recover_ && current_error.token == at) {
      current_error.is_repairable = true;
      if (recovers_) at = scan_repairing(at, limit);
    }
    if (has_error()) return at;
    if (View declaration = std::exchange(open_.declaration, {}); !declaration.empty()) {
      if (!check_declared_encoding(declaration)) return at;
      continue;
    }
    const char* doctype_end = *at == '<' && View(at, limit).starts_with(kDoctypeOpener)
                                  ? find_doctype_end({at, limit}, options_.skips_dtd)
                                  : nullptr;
    if (doctype_end) {
      if (!take_doctype({at, doctype_end})) return at;
      at = doctype_end;
    } else if (limit == end) {
      return at;
    } else if (open_.depth() == 0 && *at != '<' && open_.allows_boms && View(limit, end).starts_with(kByteOrderMark)) {
      is_ascii_only_ = false;
    } else {
      fail(ErrorKind::encoding, limit,
           {options_.strict ? View("a character that is not ASCII, as the declaration says that all are,")
                            : View("a later document is in another encoding than the first, and would be misread")},
           "read each document by itself, or name the real encoding in the encoding option");
      return at;
    }
  }
}

[[gnu::noinline]] bool Reader::check_declared_encoding(View token) {
  View label = Declaration(token).encoding;
  bool is_later = open_.has_had_root();
  if (options_.is_embedded || (!is_later && (!options_.strict || label.empty()))) return true;
  EncodingMatch match = host::match_encoding(label.empty() ? "UTF-8" : label);
  is_ascii_only_ = match == (options_.strict ? EncodingMatch::ascii : EncodingMatch::differs);
  if (!options_.strict || match == EncodingMatch::agrees || is_ascii_only_) return true;
  return fail(ErrorKind::encoding, label.data(),
              {"the declared encoding \"", excerpt(label), "\" is not that of the bytes or their mark"});
}

[[gnu::noinline]] bool Reader::take_doctype(View token) {
  if ((options_.strict || is_verbatim_) && (has_had_doctype_ || open_.has_had_root()))
    return malformed(token.data(), {"a DOCTYPE may come only once, before the root element, but there is one"});
  has_had_doctype_ = true;
  if (streams_) prolog_ = (open_.is_standalone ? R"(<?xml version="1.0" standalone="yes"?>)" : "") + std::string(token);
  // Where documents follow one another in a file, each has its own DTD.
  slow_path_.entities.forget_declarations();
  slow_path_.rules.clear();
  slow_path_.pending_subset = options_.dtd;
  if (options_.skips_dtd) {
    if (is_verbatim_ && !token.ends_with(">")) return malformed(token.end() - 1, {"expected \">\" in the DOCTYPE"});
    slow_path_.entities.may_be_declared_elsewhere = true;
  } else if (!read_doctype(token, {options_.strict, open_.is_standalone}, slow_path_.entities, slow_path_.rules)) {
    current_error.is_in_doctype = current_error.kind == ErrorKind::malformed;
    if (current_error.is_in_doctype)
      current_error.hint += (current_error.hint.empty() ? "" : ", or ") + std::string(kSkipDoctype);
    return false;
  }
  needs_slow_path_ |= slow_path_.entities.has_general() || !slow_path_.rules.empty();
  return slow_path_.markup(open_.top, Markup::doctype, token);
}

bool Reader::finish(View rest) {
  const char* end = rest.end();
  if (rest.starts_with('<')) return reject_unfinished(rest);
  if (open_.depth() > 0) return reject_unclosed(*open_.top, end);
  if (options_.fragment_of) {
    if (!slow_path_.text(open_.top, rest)) return false;
    slow_path_.end_fragment(open_.top);
  } else {
    if (!open_.has_had_root() && !is_verbatim_)
      return reject_input(ErrorKind::malformed, end, {"the document is empty: expected a root element"});
    formats_ ? format_.finish(rest) : void(builder_.markup(open_.top, Markup::outer_space, rest));
    if (notes_style_) tree_->style.has_bom = host::input_has_bom();
    if (writes_json_) JsonSink::finish();
  }
  if (tree_->undeclared.empty() && !slow_path_.entities.undeclared.empty())
    tree_->undeclared = slow_path_.entities.undeclared;
  return true;
}

// Formats the start of an unfinished text, and returns where the rest starts. The text is never split inside a
// character, a reference or "]]>".
[[gnu::cold]] const char* Reader::format_start_of_text(View text) {
  const char* cut = trim(text).end() - 1;
  if (cut <= text.begin()) return text.begin();
  const char* name = cut;
  while (name > text.begin() &&
         (starts_name(name[-1]) || is_digit(name[-1]) || View("#-.").find({name - 1, 1}) != View::npos))
    --name;
  if (name > text.begin() && name[-1] == '&') cut = name - 1;
  while (cut > text.begin() && (is_continuation(*cut) || cut[-1] == ']')) --cut;
  View start{text.begin(), cut};
  if (is_blank(start)) return text.begin();
  needs_slow_path_ ? slow_path_.text(open_.top, start) : format_.text(open_.top, start);
  return cut;
}

// Keeps as much of the unfinished token at `at` as the next piece needs, and discards the input before it.
[[gnu::noinline]] bool Reader::suspend(const char* at, const char* end) {
  if (streams_ && !emitter_.check_size(end)) return false;
  bool wants_text = needs_slow_path_ || open_.top->flags & (OpenElement::kWantsText | OpenElement::kOutsideRoot);
  if (at < end && *at != '<' && !wants_text) at = end;
  if (formats_in_parts_ && static_cast<size_t>(end - at) > kShortToken && *at != '<' && open_.depth() > 0) {
    at = format_start_of_text({at, end});
    if (has_error()) return false;
  }
  if (static_cast<double>(end - at) > max_token_bytes())
    return fail(ErrorKind::limit, at, {"one tag or text", larger_than(options_.max_bytes)});

  size_t unchecked = window_.end() - end;
  if (streams_) emitter_.before_discard(at);
  if (at != window_.begin()) has_discarded_tag_ = false;
  window_.discard(at, open_);
  View pending{window_.begin(), window_.end() - unchecked};
  const Section* section = pending.size() > kShortToken ? section_at(pending) : nullptr;
  if (section && (formats_ ? formats_in_parts_ && section->kind == Markup::cdata && open_.depth() > 0
                           : !needs_slow_path_ && section->kind != Markup::instruction &&
                                 !builder_.wants(*open_.top, section->kind))) {
    has_discarded_tag_ |= recovers_ && open_.depth() == 0 && find_text(pending.substr(1), "<") != View::npos;
    // The last two bytes may be the start of the terminator.
    const char* kept = pending.end() - 2;
    while (is_continuation(*kept)) --kept;
    if (kept[-1] == '\r' && *kept == '\n') --kept;
    if (formats_) {
      slow_path_.flush_text(open_.top);
      format_.unfinished_cdata({pending.begin(), kept});
    }
    window_.shorten(*section, kept);
  }
  checked_ = window_.end() - unchecked - window_.begin();
  return true;
}

}  // namespace xmlsift
