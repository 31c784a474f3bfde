#include "scan/rare_tokens.hpp"

#include "base/error.hpp"
#include "base/text.hpp"
#include "scan/declaration.hpp"
#include "scan/names.hpp"

namespace xmlsift {
namespace {

const Section kSections[] = {
    {Markup::cdata, "<![CDATA[", "]]>", "CDATA section"},
    {Markup::comment, "<!--", "-->", "comment"},
    {Markup::instruction, "<?", "?>", "processing instruction"},
};

// Adds to the recorded error where its token starts, which is where a repair can take over.
const char* stop(const char* token, bool /*rejected*/) {
  current_error.token = token;
  return nullptr;
}

const char* reject_unknown_markup(const OpenElement& parent, View rest) {
  const char* tag = rest.data();
  if (rest.starts_with(kDoctypeOpener) && !(parent.flags & OpenElement::kOutsideRoot))
    return stop(tag, malformed(tag, {"a DOCTYPE inside an element"}));
  if (rest.starts_with(kDoctypeOpener) || kDoctypeOpener.starts_with(rest)) return nullptr;
  for (const Section& section : kSections)
    if (section.opener.starts_with(rest)) return nullptr;
  if (tag[1] == '!')
    return stop(tag, malformed(tag, {"expected a comment, CDATA or DOCTYPE after \"<!\""},
                               tag[2] == 'd' ? "this looks like HTML, not XML" : ""));
  return stop(tag, malformed(tag, {"\"<\" is followed by ", describe_character(tag + 1), " and so starts no tag"},
                             "in text, write it as &lt;"));
}

}  // namespace

const Section* section_at(View text) {
  for (const Section& section : kSections)
    if (text.size() >= section.opener.size() && same_bytes(text.data(), section.opener.data(), section.opener.size()))
      return &section;
  return nullptr;
}

View section_content(View token) {
  const Section* section = section_at(token);
  return {token.data() + section->opener.size(), token.end() - section->terminator.size()};
}

[[gnu::noinline]] const char* read_markup(const OpenElement& parent, const char* tag, const char* end, Markup& kind) {
  const Section* section = section_at({tag, end});
  if (!section) return reject_unknown_markup(parent, {tag, end});
  kind = section->kind;
  bool outside = parent.flags & OpenElement::kOutsideRoot;
  if (kind == Markup::cdata && outside) return stop(tag, malformed(tag, {"CDATA outside the root element"}));

  const char* content = tag + section->opener.size();
  if (kind == Markup::instruction) {
    View target = name_at(content);
    View rest{target.end(), end};
    if (rest.empty() || rest == "?") return nullptr;
    if (target.empty() || !(is_space(rest[0]) || rest.starts_with(section->terminator)))
      return stop(tag, malformed(target.end(), {"expected a name and a space after \"<?\""}));
    if (same_ignoring_case(target, "xml")) kind = Markup::declaration;
    if (kind == Markup::declaration && !outside)
      return stop(tag, malformed(tag, {"an XML declaration inside an element or DOCTYPE"}));
  }
  size_t size = find_text({content, end}, section->terminator);
  return size == View::npos ? nullptr : content + size + section->terminator.size();
}

[[gnu::noinline]] const char* read_unusual_end_tag(const OpenElement& element, const char* tag, const char* end) {
  View name = name_at(tag + 2);
  const char* last = skip_spaces(name.end());
  if (last >= end) return nullptr;
  if (name.empty()) return stop(tag, malformed(tag, {"expected a name after \"</\""}));
  if (element.flags & OpenElement::kOutsideRoot || element.name[0] == 0)
    return stop(tag, malformed(tag, {"found </", excerpt(name), "> but no element is open"}));
  if (name != element.name) {
    malformed(tag, {"expected </", excerpt(element.name), ">", kOpenedOn, " but found </", excerpt(name), ">"});
    current_error.opened_at = element.name.data();
    return stop(tag, false);
  }
  if (*last == '>') return last + 1;
  return stop(tag,
              malformed(last, {"expected \">\" to end </", excerpt(name), "> but found ", describe_character(last)}));
}

[[gnu::noinline]] const char* reject_tag(const char* tag, const char* at, const char* end, TagError kind,
                                         View attribute) {
  if (at + (*at == '/') >= end) return nullptr;
  View expected = "a space and an attribute, \">\" or \"/>\"";
  if (kind == TagError::equals) expected = "\"=\" after the attribute ";
  if (kind == TagError::quote) expected = "a quoted value for the attribute ";
  return stop(tag, malformed(at, {"expected ", expected, excerpt(attribute), " in <", excerpt(name_at(tag + 1)),
                                  "> but found ", describe_character(at)}));
}

[[gnu::noinline]] bool declares_standalone(View declaration) { return Declaration(declaration).standalone == "yes"; }

[[gnu::noinline]] bool check_outer_text(View text, const OpenElements& open) {
  const char* start = text.data();
  // Control characters are tolerated here, as they are in content, because DOS ends a file with one.
  while (!text.empty()) {
    bool is_bom = text.starts_with(kByteOrderMark) && open.allows_boms && open.has_had_root();
    bool passes =
        open.allows_controls || open.has_had_root() ? static_cast<uint8_t>(text[0]) <= ' ' : is_space(text[0]);
    if (!is_bom && !passes) break;
    text.remove_prefix(is_bom ? kByteOrderMark.size() : 1);
  }
  if (text.empty()) return true;
  text = trim(text);
  return stop(start, malformed(text.data(), {"text outside the root element: \"", excerpt(text), "\""}));
}

[[gnu::noinline]] bool reject_unfinished(View token) {
  const Section* section = section_at(token);
  if (section)
    return malformed(token.data(), {"the input ends without \"", section->terminator, "\" for the ",
                                    section->description, " that starts"});
  bool is_doctype = token.starts_with(kDoctypeOpener);
  malformed(token.data(), {"the input ends inside \"", excerpt(token), "\", which starts"},
            is_doctype ? kSkipDoctype : "it may be truncated, or lack a closing quote");
  current_error.is_in_doctype = is_doctype;
  return false;
}

[[gnu::noinline]] bool reject_unclosed(const OpenElement& element, const char* end) {
  malformed(end, {"expected </", excerpt(element.name), ">", kOpenedOn, " but the input ends"});
  current_error.opened_at = element.name.data();
  return false;
}

std::string describe_character(const char* at) {
  if (*at == 0) return "the end of the input";
  if (is_space(*at)) return "white space";
  const char* end = at;
  uint32_t code = read_character(end);
  if (code < ' ') return "U+" + hexadecimal(code, 4);
  return "\"" + std::string(at, end) + "\"";
}

}  // namespace xmlsift
