// The rarer tokens and the error messages are kept out of the scanner's hot loop.
// A function that returns a pointer returns null at an error. It also returns null, with no error recorded, if the
// input ends before the token does.
#pragma once

#include "scan/tokens.hpp"

namespace xmlsift {

// A section is a token that runs to a fixed terminator: CDATA, a comment or a processing instruction.
struct Section {
  Markup kind;
  View opener;
  View terminator;
  View description;
};

// Returns the section that `text` starts with, or null.
const Section* section_at(View text);

// Returns the text between the opener and the terminator of a section.
View section_content(View token);

inline const View kDoctypeOpener = "<!DOCTYPE";
inline const View kSkipDoctype = "dtd: false skips a broken DOCTYPE";

// Reads a section and returns its end. At a DOCTYPE it returns null with no error, so that `Reader` can take over.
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

// Describes the character at `at` for an error message: "x" in quotes, or words such as "the end of the input".
std::string describe_character(const char* at);

}  // namespace xmlsift
