// What the scanner's hot loop leaves out: the rarer tokens, and the wording of its errors.
// A function that returns a place returns null at an error, and with no error where the input ends too soon.
#pragma once

#include "scan/tokens.hpp"

namespace xmlsift {

// A token that runs to a fixed terminator.
struct Section {
  Markup kind;
  View opener;
  View terminator;
  View description;
};

// The section that `text` starts with, if any.
const Section* section_at(View text);

// What stands between the opener and the terminator of a section.
View section_content(View token);

inline const View kDoctypeOpener = "<!DOCTYPE";
inline const View kSkipDoctype = "dtd: false skips a broken DOCTYPE";

// Reads a section. It stops at a DOCTYPE with no error, so that the reader can take over.
const char* read_markup(const OpenElement& parent, const char* tag, const char* end, Markup& kind);

const char* read_unusual_end_tag(const OpenElement& element, const char* tag, const char* end);

enum class TagError { attribute, equals, quote };
const char* reject_tag(const char* tag, const char* at, const char* end, TagError kind, View attribute = {});

bool declares_standalone(View declaration);

inline const View kByteOrderMark = "\uFEFF";

bool check_outer_text(View text, const OpenElements& open);

// These record that the input ended inside a token, or inside an element.
bool reject_unfinished(View token);
bool reject_unclosed(const OpenElement& element, const char* end);

// "x", or "the end of the input", for a message.
std::string describe_character(const char* at);

}  // namespace xmlsift
