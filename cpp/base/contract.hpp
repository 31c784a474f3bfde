// This file has every constant and structure that the engine and TypeScript share. scripts/generate-abi.mjs writes
// src/base/abi.ts from it and from the functions of abi.cpp.
#pragma once

#include <cstddef>
#include <cstdint>

namespace xmlsift {

class GivenEntities;
class NameList;
struct Node;
struct Plan;
struct Tree;

// Programs

// Each instruction starts with one of these letters. src/engine/program.ts has the grammar.
enum class Instruction : char {
  reference_mode = 'P',
  ignore_namespaces = 'I',
  bind_prefix = 'N',
  variable = 'V',
  document_name = 'd',
  array_path = 'A',
  always_trim = 'W',
  verbatim = 'B',
  survey_records = 'Y',
  survey_detail = 'y',
  extract = 'X',
  print_spaces = 'M',
  expression = 'e',
  constant = 'c',
  object = '{',
  list = '[',
  first = '?',
  field = 'f',
  keyed = 'k',
  key = 's',
  tree = 't',
  child_path = 'p',
  probe = 'w',
  name_root = 'r',
};

// One instruction of each program has one of these letters, and says what the program is for.
enum class Purpose : char {
  transform = 'T',
  records = 'R',
  select = 'S',
  json = 'J',
  ordered_json = 'O',
  format = 'F',
  document = 'D',
  survey = 'U',
};

// This is the condition that a probe tests each time that its expression is evaluated.
enum class ProbeKind : char {
  match = 'm',
  several = 's',
  lost_digits = 'l',
  leading_zero = 'z',
  false_text = 'f',
  kept_entity = 'e',
  joined_text = 'j',
  joined_nodes = 'J',
  bad_number = 'n',
  bad_date = 'd',
  bad_boolean = 'b',
  repeated_key = 'k',
};

enum SurveyFlag : uint32_t {
  kSurveyFlagIsAttribute = 1,
  kSurveyFlagRepeats = 2,
  kSurveyFlagHasText = 4,
  kSurveyFlagHasOtherThanNumbers = 8,
  // At least one occurrence has no value, attribute or child.
  kSurveyFlagIsEverEmpty = 16,
  kSurveyFlagHasTextAfterChild = 32,
  // One record of a stream stands inside another.
  kSurveyFlagIsNested = 64,
  // The entry is one of survey/expanded_paths.hpp.
  kSurveyFlagIsExpanded = 128,
  // The rest are set only for `SurveyDetail::value_types`, and pass over blank values.
  kSurveyFlagHasNonInteger = 256,
  // A value is no decimal, or is one that would lose a leading zero or the plus sign of a telephone number.
  kSurveyFlagHasNonDecimal = 512,
  // A value has more than digits, or another width than the first value.
  kSurveyFlagHasNonCode = 1024,
  kSurveyFlagHasNonBoolean = 2048,
  kSurveyFlagHasNonDate = 4096,
  kSurveyFlagHasTime = 8192
};

// This is what a survey finds out besides its counts, for --typed or for --xsd.
enum class SurveyDetail : char { none = '-', value_types = 't', expanded_paths = 'x' };

// This is what a plan does for each node that it reads, cheapest first: follow plain paths, evaluate XPath, or walk the
// document.
enum class PlanCost : uint32_t { plain_paths, xpath_per_node, document_per_node };

// The first three are XPath's types. An expression that is one call of an xs: function has that declared type.
enum class ValueType : uint32_t { string, number, boolean, xs_integer, xs_decimal, xs_boolean, xs_date, xs_date_time };

// These instructions say how records are written as text. src/writers/text-program.ts has the grammar.
enum class TextPart : char {
  csv = 'C',
  json = 'J',
  string = 's',
  checked_string = 'S',
  number = 'n',
  checked_number = 'N',
  boolean = 'b',
  // This is followed by the string, number or boolean that the tape has if the value is neither missing nor invalid.
  declared = 'd',
  given_string = '"',
  given_number = '0',
  given_boolean = '!',
  given_null = '-',
  given_empty = ']',
  object = '{',
  key = ':',
  list = '[',
  first = '?',
  keyed = 'k',
  tree = 't',
  field = 'f',
};

enum CsvFlag : uint32_t {
  kCsvFlagEscapesFormulas = 1,
  kCsvFlagQuotesStrings = 2,
  kCsvFlagListsAsJson = 4,
  // The output is the text format of PostgreSQL's COPY rather than CSV.
  kCsvFlagIsForCopy = 8
};

// A column's rule says what an empty value means in it. `timestamp` is `null`, and makes a time with no offset UTC.
enum class ColumnRule : char { plain = '-', null = 'n', key = 'k', timestamp = 't' };

// Reading

enum class Whitespace : uint32_t { automatic, preserve, drop };

// An indent is a number of columns or one of these. `None` leaves white space unchanged, and `Minified` removes the
// indentation and line breaks.
enum Indent : int32_t { kIndentMinified = -1, kIndentNone = -2 };

enum Omit : uint32_t { kOmitDeclaration = 1, kOmitDoctype = 2, kOmitComments = 4, kOmitInstructions = 8 };

enum class LineEnd : uint32_t { lf, crlf, keep };

enum class EmptyTags : uint32_t { spaced, tight, expanded, keep };

// An input that is too large to hold is formatted in two passes. The first learns which long elements hold text, and
// the second writes the output.
enum class FormatPass : uint32_t { only, learning, writing };

struct PrintOptions {
  int32_t indent = kIndentNone;
  uint32_t omit = 0;
  LineEnd line_end = LineEnd::lf;
  EmptyTags empty_tags = EmptyTags::tight;
  size_t print_width = SIZE_MAX;
  FormatPass pass = FormatPass::only;
  // An element of at least this size counts as long, and is written before its end has been read.
  size_t long_size = SIZE_MAX;
  bool uses_tabs = false;
  bool keeps_blank_lines = false;
  bool keeps_line_comments = false;
  // These elements are written as if they had xml:space="preserve". It is null if there are none.
  NameList* preserved = nullptr;
};

struct ReadOptions {
  Plan* plan = nullptr;
  // The input is built in this tree. If it is null, a temporary tree is used, which the next pass overwrites.
  Tree* document = nullptr;
  // If this is set, the input is content for this element rather than a document.
  const Node* fragment_of = nullptr;
  // The fragment will be inserted before this child, or at the end if it is null.
  const Node* fragment_before = nullptr;
  GivenEntities* entities = nullptr;
  // This is the external DTD subset, terminated by a NUL.
  const char* dtd = nullptr;
  bool skips_dtd = false;
  bool replaces_invalid = false;
  // The input is the argument of parse-xml(), and does not come from the host.
  bool is_embedded = false;
  bool strict = false;
  bool recovers = false;
  Whitespace whitespace = Whitespace::automatic;
  size_t max_depth = 1024;
  double max_bytes = 1 << 29;
  // A negative value selects the default, which grows with the size of the input.
  double max_entity_bytes = -1;
  double expected_bytes = 0;
  const PrintOptions* print = nullptr;
};

enum class Ending : uint32_t {
  more,
  last,
  // The host could not decode the input after this piece.
  broken,
};

// These flags hold the reader's state at a boundary that the markup of the context does not show.
enum Passed : uint32_t {
  kPassedRoot = 1,
  kPassedStandalone = 2,
  kPassedBuiltRoot = 4,
  kPassedBuildingRoot = 8,
  kPassedAsciiOnly = 16
};

// This is the position from which a stream resumes.
struct ResumeOptions {
  double offset, line, column, entity_bytes;
  uint32_t passed;
};

// Results

// The report tells the host where the results of the last call are in memory.
struct Report {
  const void *words, *words_end, *numbers, *numbers_end, *ascii, *ascii_end, *wide, *wide_end;
  uint32_t records;
  // This text is either records that were moved off the tape as CSV or JSON, or one part of a document's text.
  const void *text, *text_end;
  uint32_t written, guarded;
  // Each probe hit is the probe's number and an example, both terminated by a NUL. At the end of the input, the name of
  // the root element follows as a hit with an empty number.
  const void *probe_hits, *probe_hits_end;
};

// This stands in place of a probe's number in the hit that `recover` adds at the end of an input that it repaired. The
// example is the number of repairs, a space, and the first repair with its place.
enum class HitKey : char { repairs = 'r' };

// Each text on the tape has one word, which gives its length and says whether it is UTF-16.
enum TextWord : uint32_t { kTextWordIsWide = 1, kTextWordLengthShift = 1 };

// The tape of `extract` is a sequence of these events. `open` is followed by a depth and a start tag, `close` by the
// depth from which elements have ended, and `record` by its markup. A reader that resumed from a boundary reports some
// elements as opened again.
enum class ExtractEvent : uint32_t { record, open, close };

enum class ErrorKind : uint32_t { none, malformed, encoding, limit, bad_template };

// Verbatim mode writes toJson's tape for xmlsift/xml2js. Text is not trimmed, and has the key "#text", or "#cdata" if
// any of it is CDATA. An element's texts are `joined` at its end, or stay `in_pieces` where they stand. Input that
// xml2js refuses is an error, and input with no element is accepted.
enum class Verbatim : char { no = '-', joined = 'j', in_pieces = 'p' };

// Each entry of toJson's tape is one word that packs a key's number, a placement and a kind.
enum class JsonKind : uint32_t { end, text, object, comment, instruction };
enum class JsonPlacement : uint32_t { only, first_of_many, next_of_many };
enum JsonEntry : uint32_t { kJsonEntryMask = 3, kJsonEntryPlacementShift = 2, kJsonEntryKeyShift = 4 };

// Open documents

enum class NodeKind : uint32_t { attribute, document, element, text, comment, instruction };

enum class Question : uint32_t {
  name,
  text,
  namespace_uri,
  parent,
  children,
  child_nodes,
  first_child,
  previous,
  next,
  attributes,
  attribute,
  attribute_nodes,
  doctypes,
  // The answer is an empty text for yes, and nothing for no.
  preserves_space,
};

// Requests from the engine to its host

enum class Request : uint32_t {
  lower_case,
  upper_case,
  title_case,
  camel_case,
  snake_case,
  // Takes a text, a pattern and flags. A non-empty answer means a match.
  matches,
  // Takes text, pattern, flags and replacement.
  replace,
  // Takes a text, a pattern and flags. Each part of the answer is terminated by a NUL.
  tokenize,
  iso_date,
  // Takes a number and the count of decimal places to keep, and answers with a number. All three are text.
  round,
  parse_number,
  format_number,
  // Formats a number as JavaScript does, which may include an exponent.
  print_number,
  // Takes the encoding name of a declaration, and answers with an `EncodingMatch`.
  match_encoding,
  // Takes a decimal, and answers 1 unless a double holds all its digits.
  loses_digits,
  file_name,
  // Answers 1 if the input started with a byte order mark.
  has_bom,
  out_of_memory,
  result_too_long,
};

// This says how a declared encoding relates to the one that the input is being decoded from.
enum class EncodingMatch : uint32_t {
  agrees,
  // The declaration says ASCII, and the input is decoded as a superset of ASCII.
  ascii,
  // The declaration could not be written in the encoding that it names, so ignoring it misreads nothing.
  mislabels,
  differs,
};

}  // namespace xmlsift
