#include "output/formatter.hpp"

#include "base/host.hpp"
#include "base/sort.hpp"
#include "scan/declaration.hpp"

namespace xmlsift {

void Formatter::begin(const Layout& layout) {
  layout_ = layout;
  notes_line_breaks_ = layout.keeps_blank_lines || layout.keeps_line_comments;
  markup.clear();
  lines_.clear();
  levels_.clear();
  levels_.push({0, SIZE_MAX, 0});
  writer_.begin(layout);
  discarded_bytes_ = final_lines_ = final_markup_ = returned_lines_ = 0;
  long_starts_.clear();
  if (layout.pass != FormatPass::writing) inline_starts_.clear();
  sort_numbers(inline_starts_.begin(), inline_starts_.end());
}

bool Formatter::wants(Markup kind) {
  levels_.back().flags |= kHasNodes;
  if (kind == Markup::comment) return !(layout_.omit & kOmitComments);
  if (kind == Markup::instruction) return !(layout_.omit & kOmitInstructions);
  return !(layout_.omit & (kind == Markup::doctype ? kOmitDoctype : kOmitDeclaration));
}

void Formatter::wrote_line(size_t start, bool is_comment) {
  uint32_t& flags = levels_.back().flags;
  uint32_t form = flags & kAfterBlankLine;
  if (is_comment && comment_joins_line()) {
    lines_.back().form |= Line::kPrecedesComment;
    form = Line::kIsContinuation;
  }
  lines_.push({start, markup.size(), levels_.size() - 1, form});
  flags = (flags & ~(kAfterBlankLine | kAfterLineBreak)) | kHasLines;
}

[[gnu::noinline]] void Formatter::note_line_breaks(View blank) {
  size_t line_ends = 0;
  for (size_t at = 0; at < blank.size(); ++at)
    line_ends += blank[at] == '\r' || (blank[at] == '\n' && (at == 0 || blank[at - 1] != '\r'));
  uint32_t& flags = levels_.back().flags;
  if (line_ends > 0) flags |= kAfterLineBreak;
  if (line_ends > 1 && layout_.keeps_blank_lines && flags & kHasLines) flags |= kAfterBlankLine;
}

void Formatter::write_declaration(View token) {
  View encoding = Declaration(token).encoding;
  if (!encoding.data() || same_ignoring_case(encoding, "utf-8")) return write(token);
  for (View part : {View(token.data(), encoding.data()), View("UTF-8"), View(encoding.end(), token.end())})
    markup.append(part);
}

void Formatter::finish(const SourceStyle& style, Buffer<char>& out) {
  if (layout_.indent == kIndentNone) {
    lines_.clear();
    lines_.push({0, markup.size(), 0, 0});
  }
  std::span<const Line> lines(lines_.begin(), lines_.size());
  uint64_t size = writer_.size_of(lines);
  // UTF-8 takes at most three bytes for each UTF-16 unit, which gives a lower bound on the string's length.
  if (size - std::min<uint64_t>(size, markup.size() / 3 * 2) > host::kMaxStringLength) host::result_too_long();
  out.reserve(std::min<uint64_t>(size, INT32_MAX));
  writer_.write(lines, markup.begin(), style, out);
}

}  // namespace xmlsift
