// Every constant and structure that the engine and TypeScript share. scripts/generate-abi.mjs writes
// src/base/abi.ts from this file and from the functions of abi.cpp.
#pragma once

#include <cstddef>
#include <cstdint>

namespace xmlsift {

class GivenEntities;
struct Node;
struct Plan;
struct Tree;

// Programs

// The letter that starts an instruction. src/engine/program.ts has the grammar.
enum class Instruction : char {
  plain = 'P',
  ignore_namespaces = 'I',
  bind_prefix = 'N',
  variable = 'V',
  array_path = 'A',
  always_trim = 'W',
  verbatim = 'B',
  tally = 'Y',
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
  watch = 'w',
  name_root = 'r',
};

// The letter of the instruction that says what a program is for.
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

// What a watch looks out for, each time that its expression is evaluated.
enum class WatchKind : char {
  match = 'm',
  several = 's',
  lost_digits = 'l',
  kept_entity = 'e',
  joined_text = 'j',
  joined_nodes = 'J',
  bad_number = 'n',
  bad_date = 'd',
  repeated_key = 'k',
};

enum SurveyFlag : uint32_t {
  kSurveyFlagIsAttribute = 1,
  kSurveyFlagRepeats = 2,
  kSurveyFlagHasText = 4,
  kSurveyFlagHasOtherThanNumbers = 8,
  // Somewhere it has no value, attribute or child.
  kSurveyFlagIsEverEmpty = 16,
  kSurveyFlagHasTextAfterChild = 32,
  // Of the records of a stream: one stands inside another.
  kSurveyFlagIsNested = 64
};

// What a plan does for each node that it reads, from the cheapest up: follow plain paths, evaluate XPath, or walk
// the document.
enum class PlanCost : uint32_t { plain_paths, xpath_per_node, document_per_node };

enum class ValueType : uint32_t { string, number, boolean };

// The instructions that say how records are written as text. src/writers/text-program.ts has the grammar.
enum class TextPart : char {
  csv = 'C',
  json = 'J',
  string = 's',
  checked_string = 'S',
  number = 'n',
  checked_number = 'N',
  boolean = 'b',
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
  // Not CSV after all, but the text format of PostgreSQL's COPY.
  kCsvFlagIsForCopy = 8
};

// What an empty value means in a column of a table.
enum class ColumnRule : char { plain = '-', null = 'n', key = 'k' };

// Reading

enum class Whitespace : uint32_t { automatic, preserve, drop };

// As an indent, beside a number of columns. `None` leaves white space as it came, and `Minified` drops the layout.
enum Indent : int32_t { kIndentMinified = -1, kIndentNone = -2 };

enum Omit : uint32_t { kOmitDeclaration = 1, kOmitDoctype = 2, kOmitComments = 4, kOmitInstructions = 8 };

enum class LineEnd : uint32_t { lf, crlf, keep };

enum class EmptyTags : uint32_t { spaced, tight, expanded, keep };

// An input that is too large to hold is read twice: to learn which of its long elements hold text, and to be written.
enum class FormatPass : uint32_t { only, learning, writing };

// How markup is written.
struct PrintOptions {
  int32_t indent = kIndentNone;
  uint32_t omit = 0;
  LineEnd line_end = LineEnd::lf;
  EmptyTags empty_tags = EmptyTags::tight;
  size_t print_width = SIZE_MAX;
  FormatPass pass = FormatPass::only;
  // From this size on an element is long, and is written before its end has been read.
  size_t long_size = SIZE_MAX;
  bool uses_tabs = false;
  bool keeps_blank_lines = false;
};

struct ReadOptions {
  Plan* plan = nullptr;
  // Where the input is built, if not in the tree that the next pass reuses.
  Tree* document = nullptr;
  // The input is content for this element, not a document.
  const Node* fragment_of = nullptr;
  // The child that it is to stand before, if not at the end.
  const Node* fragment_before = nullptr;
  GivenEntities* entities = nullptr;
  // The external subset, ended by a NUL.
  const char* dtd = nullptr;
  bool skips_dtd = false;
  bool replaces_invalid = false;
  // It is not the host's input, but text that a function was given.
  bool is_embedded = false;
  bool strict = false;
  Whitespace whitespace = Whitespace::automatic;
  size_t max_depth = 1024;
  double max_bytes = 1 << 29;
  // Negative for the default, which follows the size of the input.
  double max_entity_bytes = -1;
  double expected_bytes = 0;
  const PrintOptions* print = nullptr;
};

enum class Ending : uint32_t {
  more,
  last,
  // The host could not decode what follows.
  broken,
};

// What a reader has passed before a boundary, beyond what its context's markup shows.
enum Passed : uint32_t {
  kPassedRoot = 1,
  kPassedStandalone = 2,
  kPassedBuiltRoot = 4,
  kPassedBuildingRoot = 8,
  kPassedAsciiOnly = 16
};

// Where a stream goes on from.
struct ResumeOptions {
  double offset, line, column, entity_bytes;
  uint32_t passed;
};

// Results

// Where the tape of the last call lies.
struct Report {
  const void *words, *words_end, *numbers, *numbers_end, *ascii, *ascii_end, *wide, *wide_end;
  uint32_t records;
  // Of the records that were written as text, which are no longer on the tape, or a part of a document's text.
  const void *text, *text_end;
  uint32_t written, guarded;
  // What watches have seen: the number of each and an example, both ended by a NUL. The name of the root
  // element comes at the end of the input, with no number.
  const void *sightings, *sightings_end;
};

// The word of a text on the tape.
enum TextWord : uint32_t { kTextWordIsWide = 1, kTextWordLengthShift = 1 };

// The tape of `extract` is a run of these. `open` is followed by a depth and a start tag, `close` by the depth from
// which elements have ended, and `record` by its markup. A reader that has taken up a context opens some elements
// again.
enum class Extracted : uint32_t { record, open, close };

enum class FaultKind : uint32_t { none, malformed, encoding, limit, bad_template };

// toJson's tape for xmlsift/xml2js: text is not trimmed, and has the key "#text", or "#cdata" if any of it is that. An
// element's texts are `joined` at its end, or stay `in_pieces` where they stand. What xml2js refuses is an error,
// and input with no element is none.
enum class Verbatim : char { no = '-', joined = 'j', in_pieces = 'p' };

// An entry of toJson's tape is a word of a key's number, a placement and a kind.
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
  // Answered by an empty text if it does.
  preserves_space,
};

// What the engine asks of its host

enum class Request : uint32_t {
  lower_case,
  upper_case,
  title_case,
  camel_case,
  snake_case,
  // Takes text, pattern and flags. A non-empty answer is a match.
  matches,
  // Takes text, pattern, flags and replacement.
  replace,
  iso_date,
  // Takes a number and the digits to keep, and answers with a number, all as text.
  round,
  parse_number,
  format_number,
  // As JavaScript writes it, exponent and all.
  print_number,
  // Takes the label of a declaration, and answers with a `Verdict`.
  judge_encoding,
  // Takes a decimal, and answers 1 unless a double holds all its digits.
  loses_digits,
  file_name,
  // Answers 1 if the input started with a byte order mark.
  has_mark,
  out_of_memory,
  result_too_long,
};

// How a declared encoding stands to the one that the input is being decoded from.
enum class Verdict : uint32_t {
  agrees,
  // It is ASCII, which is read as a superset.
  ascii,
  // It cannot be true of the bytes that it is written in, so nothing is misread.
  mislabels,
  differs,
};

}  // namespace xmlsift
