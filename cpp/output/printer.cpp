#include "output/printer.hpp"

#include "base/text.hpp"
#include "scan/declaration.hpp"

namespace xmlsift {
namespace {

class Printer {
 public:
  Printer(const Layout& layout, Buffer<char>& out) : layout_(layout), out_(out) {}

  void print(Node* top) {
    top_ = top;
    if (layout_.indent == kNoIndent) inline_root_ = &kEverything;
    walk(
        top, [this](Node* node) { enter(node); }, [this](Node* node) { leave(node); });
  }

  void print(const Attribute* attribute) {
    if (layout_.content_only) return write_escaped<false>(attribute->text());
    write_attribute(attribute);
    if (layout_.indent != kNoIndent) out_.push('\n');
  }

 private:
  static inline const Node kEverything{kLayout};

  void write(View text) { out_.commit(copy_bytes(text, out_.reserve(text.size()))); }

  [[gnu::noinline]] void write_reference(char byte) {
    if (byte == '&') return write("&amp;");
    if (byte == '<') return write("&lt;");
    if (byte == '>') return write("&gt;");
    if (byte == '"') return write("&quot;");
    write("&#");
    if (byte >= 10) out_.push(static_cast<char>('0' + byte / 10));
    out_.push(static_cast<char>('0' + byte % 10));
    out_.push(';');
  }

  template <bool kInAttribute>
  void write_escaped(View text) {
    while (!text.empty()) {
      Block block = load_unpadded(text.data());
      Block special = equal(block, kInAttribute ? '"' : '>');
      if (!layout_.verbatim) {
        Block controls = block < ' ';
        if (!kInAttribute) controls &= ~in_range(block, '\t', '\n');
        special |= equal(block, '&') | equal(block, '<') | controls;
      }
      size_t ordinary = std::min<size_t>(first_bit(bits(special) | 1 << kBlock), text.size());
      write(text.substr(0, ordinary));
      text.remove_prefix(ordinary);
      if (ordinary == kBlock || text.empty()) continue;
      write_reference(text[0]);
      text.remove_prefix(1);
    }
  }

  void write_attribute(const Attribute* attribute) {
    write(attribute->name_view());
    write("=\"");
    write_escaped<true>(attribute->text());
    out_.push('"');
  }

  void write_text(const Node* node) {
    View text = node->text();
    if (layout_.verbatim) return write(text);
    // A reference keeps white space that is content from being read back as layout.
    if (!node->has(kSourceBlank) && is_blank(text)) {
      write_reference(text[0]);
      text.remove_prefix(1);
    }
    write_escaped<false>(text);
  }

  [[gnu::noinline]] void write_declaration(View token) {
    View encoding = Declaration(token).encoding;
    if (!encoding.data() || same_ignoring_case(encoding, "utf-8")) return write(token);
    write({token.data(), encoding.data()});
    write("UTF-8");
    write({end_of(encoding), end_of(token)});
  }

  [[gnu::noinline]] void write_between(View before, const Node* node, View after) {
    write(before);
    write(node->name_view());
    if (node->name && node->value_size > 0 && !layout_.verbatim) out_.push(' ');
    write(node->text());
    write(after);
  }

  bool is_omitted(const Node* node) const {
    switch (node->type()) {
      case pugi::node_comment:
        return layout_.omit & kOmitComments;
      case pugi::node_pi:
        return layout_.omit & kOmitInstructions;
      case pugi::node_declaration:
        return !layout_.saves || layout_.omit & kOmitDeclaration;
      case pugi::node_doctype:
        return !layout_.saves || layout_.omit & kOmitDoctype;
      case kLayout:
        return !layout_.saves || !inline_root_;
      default:
        return !inline_root_ && node->has(kSourceBlank) && node != top_;
    }
  }

  // Whether white space in this element is content, so that none may be added or removed.
  bool is_inline(const Node* element) const {
    if (element->has(kPreservesSpace)) return true;
    bool only_blanks = true;
    bool after_element = false;
    bool in_gap = false;
    for (const Node* child = element->first(); child; child = child->next()) {
      if (child->has(kSourceBlank)) {
        if (layout_.keeps_blanks) return true;
        after_element = after_element && !element->has(kStartsBlank) && !has_line_break(child->text());
        in_gap = after_element;
        continue;
      }
      if (child->is_text() || (in_gap && child->is_element())) return true;
      only_blanks = false;
      after_element |= child->is_element();
    }
    return only_blanks;
  }

  void start_line() {
    if (inline_root_) return;
    bool tabs = layout_.indent == kIndentWithTabs;
    size_t size = depth_ * (tabs ? 1 : layout_.indent);
    char* room = out_.reserve(size);
    for (size_t at = 0; at < size; at += kBlock) store(room + at, Block{} + uint8_t(tabs ? '\t' : ' '));
    out_.commit(room + size);
  }

  void end_line() {
    if (!inline_root_) out_.push('\n');
  }

  bool has_tags(const Node* node) const { return node->is_element() && !(node == top_ && layout_.content_only); }

  void enter(Node* node) {
    if (!has_tags(node) && (node->is_element() || node->type() == pugi::node_document || is_omitted(node))) return;
    // A start tag is ended only now, when it is known to have content.
    if (std::exchange(in_start_tag_, false)) {
      out_.push('>');
      end_line();
    }
    start_line();
    switch (node->type()) {
      case pugi::node_element:
        return start_element(node);
      case pugi::node_pcdata:
        write_text(node);
        break;
      case pugi::node_cdata:
        write_between("<![CDATA[", node, "]]>");
        break;
      case pugi::node_comment:
        write_between("<!--", node, "-->");
        break;
      case pugi::node_pi:
        write_between("<?", node, "?>");
        break;
      case pugi::node_declaration:
        write_declaration(node->text());
        break;
      default:
        write(node->text());
    }
    end_line();
  }

  void start_element(Node* element) {
    out_.push('<');
    write(element->name_view());
    for (const Attribute* attribute = element->attributes(); attribute; attribute = attribute->next()) {
      out_.push(' ');
      write_attribute(attribute);
    }
    in_start_tag_ = true;
    ++depth_;
    if (!inline_root_ && is_inline(element)) inline_root_ = element;
  }

  void leave(Node* node) {
    if (!has_tags(node)) return;
    --depth_;
    if (std::exchange(in_start_tag_, false)) {
      write(layout_.indent == kNoIndent ? View("/>") : View(" />"));
    } else {
      start_line();
      write("</");
      write(node->name_view());
      out_.push('>');
    }
    if (inline_root_ == node) inline_root_ = nullptr;
    end_line();
  }

  const Layout& layout_;
  Buffer<char>& out_;
  const Node* top_ = nullptr;
  const Node* inline_root_ = nullptr;  // the element inside which nothing is added
  size_t depth_ = 0;
  bool in_start_tag_ = false;
};

}  // namespace

void print(const Ref& ref, const Layout& layout, Buffer<char>& out) {
  Printer printer(layout, out);
  if (const Attribute* attribute = attribute_of(ref)) return printer.print(attribute);
  printer.print(node_of(ref));
}

}  // namespace xmlsift
