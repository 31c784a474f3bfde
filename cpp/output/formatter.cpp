#include "output/formatter.hpp"

#include "base/host.hpp"
#include "scan/declaration.hpp"

namespace xmlsift {

void Formatter::begin(const Layout& layout) {
  layout_ = layout;
  markup.clear();
  lines_.clear();
  levels_.clear();
  levels_.push({0, 0});
}

bool Formatter::wants(Markup kind) {
  levels_.back().flags |= kHasNodes;
  if (kind == Markup::comment) return !(layout_.omit & kOmitComments);
  if (kind == Markup::instruction) return !(layout_.omit & kOmitInstructions);
  return !(layout_.omit & (kind == Markup::doctype ? kOmitDoctype : kOmitDeclaration));
}

void Formatter::wrote_line(size_t start) { lines_.push({start, markup.size(), levels_.size() - 1, false}); }

void Formatter::write_declaration(View token) {
  View encoding = Declaration(token).encoding;
  if (!encoding.data() || same_ignoring_case(encoding, "utf-8")) return write(token);
  for (View part : {View(token.data(), encoding.data()), View("UTF-8"), View(encoding.end(), token.end())})
    markup.append(part);
}

View Formatter::finish() {
  if (layout_.indent == kIndentNone) return markup.view();
  bool tabs = layout_.indent == kIndentWithTabs;
  size_t step = tabs ? 1 : layout_.indent;
  Block filler = tabs ? splat<'\t'>() : splat<' '>();
  uint64_t size = 0;
  for (const Line& line : lines_) size += uint64_t{line.depth} * step + (line.end - line.begin) + 3;
  // A character takes at most three bytes for each unit of a string.
  if (size - std::min<uint64_t>(size, markup.size() / 3 * 2 + 2 * lines_.size()) > host::kLongestString)
    host::result_too_long();
  indented_.clear();
  char* to = indented_.reserve(std::min<uint64_t>(size, INT32_MAX));
  for (const Line& line : lines_) {
    size_t indent = line.depth * step;
    for (size_t at = 0; at < indent; at += kBlock) store(to + at, filler);
    to = copy_bytes({markup.begin() + line.begin, line.end - line.begin}, to + indent);
    if (line.closes_itself) to = copy_bytes(" />", to - 1);
    *to++ = '\n';
  }
  return {indented_.begin(), to};
}

}  // namespace xmlsift
