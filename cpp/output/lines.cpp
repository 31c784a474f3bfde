#include "output/lines.hpp"

#include "base/text.hpp"
#include "scan/names.hpp"

namespace xmlsift {
namespace {

// In the formatter's markup each attribute is a space, a name, and a value in double quotes.
const char* attribute_end(const char* attribute, const char* end) {
  return find_byte(find_byte(attribute, end, '"') + 1, end, '"') + 1;
}

bool starts_attribute(const char* at) { return at[0] == ' ' && at[1] != '/'; }

// Each line of the tag is measured separately, since an attribute value may contain line breaks.
bool exceeds_width(View tag, size_t start, size_t width) {
  for (const char* at = tag.begin(); at < tag.end(); start = 0) {
    const char* end = std::min(find_byte(at, tag.end(), '\n'), tag.end());
    if (start + count_characters({at, end}) > width) return true;
    at = end + 1;
  }
  return false;
}

[[gnu::noinline]] void replace_line_feeds(View text, View line_end, Buffer<char>& out) {
  for (const char* at = text.begin(); at < text.end();) {
    const char* feed = std::min(find_byte(at, text.end(), '\n'), text.end());
    out.add({at, feed});
    if (feed < text.end()) out.add(line_end);
    at = feed + 1;
  }
}

}  // namespace

uint64_t LineWriter::size_of(std::span<const Line> lines) const {
  uint64_t depths = 0;
  uint64_t size = lines.size();
  for (const Line& line : lines) {
    depths += line.depth;
    size += line.end - line.begin;
  }
  return size + depths * step();
}

[[gnu::noinline]] size_t LineWriter::write(std::span<const Line> lines, const char* markup, const SourceStyle& style,
                                           Buffer<char>& out, size_t enough) {
  bool keeps = options_.line_end == LineEnd::keep;
  if (!std::exchange(has_started_, true) && keeps && style.has_bom) out.append("\uFEFF");
  View line_end = keeps ? style.line_end : options_.line_end == LineEnd::crlf ? View("\r\n") : View();
  if (line_end.empty() || line_end[0] == '\n') return write_lines(lines, markup, out, enough);
  with_line_feeds_.clear();
  size_t count = write_lines(lines, markup, with_line_feeds_, enough);
  replace_line_feeds(with_line_feeds_.view(), line_end, out);
  return count;
}

[[gnu::noinline]] size_t LineWriter::write_lines(std::span<const Line> lines, const char* markup, Buffer<char>& out,
                                                 size_t enough) {
  Block filler = options_.uses_tabs ? splat<'\t'>() : splat<' '>();
  size_t per_level = step();
  size_t columns = std::max(options_.indent, 0);
  size_t width = options_.print_width;
  size_t line_end_size = options_.indent >= 0;
  const Line* line = lines.data();
  for (const Line* end = line + lines.size(); line < end && out.size() < enough; ++line) {
    View text{markup + line->begin, line->end - line->begin};
    if (line->form || line->depth * columns + text.size() > width) [[unlikely]] {
      write_unusual(*line, text, out);
      continue;
    }
    size_t margin = line->depth * per_level;
    char* to = out.reserve(margin + text.size() + 1);
    store(to, filler);
    store(to + kBlock, filler);
    for (size_t at = 2 * kBlock; at < margin; at += kBlock) store(to + at, filler);
    to += margin;
    copy_short_text(text.data(), to, [](Block /*block*/, int /*at*/) {});
    if (text.size() > kShortText) copy_bytes(text.substr(kShortText), to + kShortText);
    to += text.size();
    *to = '\n';
    out.commit(to + line_end_size);
  }
  return line - lines.data();
}

void LineWriter::indent(size_t depth, Buffer<char>& out) const {
  char* to = out.reserve(depth * step());
  out.commit(std::fill_n(to, depth * step(), options_.uses_tabs ? '\t' : ' '));
}

[[gnu::noinline]] void LineWriter::write_unusual(const Line& line, View text, Buffer<char>& out) {
  if (line.form & Line::kIsWritten) return;
  if (line.form & Line::kClosesItself) {
    closed_.clear();
    closed_.append(text);
    close_empty(closed_, name_at(text.data() + 1), line.closing());
    text = closed_.view();
  }
  if (!(line.form & Line::kIsContinuation)) {
    if (line.form & Line::kFollowsBlankLine) out.push('\n');
    indent(line.depth, out);
    // When all white space is content, formatting the output again gives an inner tag no line of its own. Such a tag is
    // not wrapped, so that both outputs are the same.
    if (options_.print_width != SIZE_MAX && (line.depth == 0 || !options_.keeps_blanks))
      text = wrap_start_tag(text, line.depth, out);
  }
  out.append(text);
  if (options_.indent >= 0 && !(line.form & Line::kIsUnfinished))
    out.push(line.form & Line::kPrecedesComment ? ' ' : '\n');
}

// If `text` starts with a tag that is too wide, writes it with one attribute on each line, up to the end of the last
// attribute. Returns the text that is still to be written.
[[gnu::cold]] View LineWriter::wrap_start_tag(View text, size_t depth, Buffer<char>& out) const {
  if (text.size() < 2 || text[0] != '<' || !starts_name(text[1])) return text;
  const char* first = skip_name(text.data() + 1);
  const char* last = first;
  while (starts_attribute(last)) last = attribute_end(last, text.end());
  View tag{text.begin(), find_byte(last, text.end(), '>') + 1};
  if (!exceeds_width(tag, depth * options_.indent, options_.print_width)) return text;
  out.append({text.begin(), first});
  for (const char* at = first; at < last;) {
    View attribute{at + 1, attribute_end(at, text.end())};
    out.push('\n');
    indent(depth + 1, out);
    out.append(attribute);
    at = attribute.end();
  }
  return {last, text.end()};
}

}  // namespace xmlsift
