// Our scanner stands in for pugixml's parser, so the two trees are compared. The known departures:
//
// 1. We apply a DOCTYPE's entities and attribute rules; pugixml skips it. Such documents are left out.
// 2. A reference to no character (&#0;, a surrogate, one past U+10FFFF) stays as written, and two
//    that make a surrogate pair are its character; pugixml writes it
//    as bytes that are not UTF-8, or cuts the text there. Such documents are left out.
// 3. Adjacent text and CDATA are one node, and an empty one is none, as XPath has it.
// 4. Of a repeated attribute we keep the first; pugixml keeps each.
// 5. Line ends are normalised in a processing instruction too, as XML requires.
//
// Neither side shows the declaration, the DOCTYPE or what stands between top-level nodes.
#include "fuzz/stock_tree.hpp"

#include <cstdio>
#include <set>

#include "base/memory.hpp"
#include "scan/references.hpp"

namespace xmlsift {
namespace {

bool is_left_out(View source) {
  if (source.find("<!ENTITY") != View::npos || source.find("<!ATTLIST") != View::npos) return true;
  std::string padded = std::string(source) + std::string(kPadding, '\0');
  for (const char& byte : padded)
    if (byte == '&' && (read_reference(&byte).kind == Reference::Kind::invalid || read_reference(&byte).is_pair))
      return true;
  return false;
}

std::string with_line_feeds(const char* text) {
  std::string normalised;
  for (; *text; ++text)
    if (*text != '\r' || text[1] != '\n') normalised += *text == '\r' ? '\n' : *text;
  return normalised;
}

// Text is written as it is, and every other node between NULs, which no text contains.
void outline(pugi::xml_node parent, std::string& out) {
  auto add = [&](const std::string& part) { out += '\0' + part + '\0'; };
  for (pugi::xml_node node : parent.children()) {
    std::string name = node.name();
    if (node.type() == pugi::node_pcdata || node.type() == pugi::node_cdata) out += node.value();
    if (node.type() == pugi::node_comment) add("<!--" + std::string(node.value()));
    if (node.type() == pugi::node_pi) add("<?" + name + " " + with_line_feeds(node.value()));
    if (node.type() != pugi::node_element) continue;
    add("<" + name);
    std::set<std::string> seen;
    for (pugi::xml_attribute attribute : node.attributes())
      if (seen.insert(attribute.name()).second) add(std::string("@") + attribute.name() + "=" + attribute.value());
    outline(node, out);
    add("/");
  }
}

}  // namespace

void expect_stock_tree(View document, Node* ours) {
  constexpr unsigned kOptions = pugi::parse_default | pugi::parse_comments | pugi::parse_pi | pugi::parse_ws_pcdata;
  pugi::xml_document stock;
  if (is_left_out(document) || !stock.load_buffer(document.data(), document.size(), kOptions, pugi::encoding_utf8))
    return;
  std::string outlines[2];
  outline(pugi::xml_node(ours), outlines[0]);
  outline(stock, outlines[1]);
  if (outlines[0] == outlines[1]) return;
  std::fputs("our tree differs from stock pugixml's\n", stderr);
  for (std::string& each : outlines) {
    std::replace(each.begin(), each.end(), '\0', '|');
    std::fprintf(stderr, "%s\n", each.c_str());
  }
  std::abort();
}

}  // namespace xmlsift
