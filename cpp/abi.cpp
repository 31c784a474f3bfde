// This file is the whole C ABI, both exports and imports. src/base/abi.ts is generated from it.
//
// Text arguments are written at `reserve_argument`, each followed by a NUL if there are several. Results go out on the
// tape, which `report` locates. After a function returns false or null, `describe_error` gives the error.
#include <cstdint>

#include "base/error.hpp"
#include "base/host.hpp"
#include "base/text.hpp"
#include "base/utf16.hpp"
#include "base/windows_1252.hpp"
#include "document/attribute_index.hpp"
#include "document/edit.hpp"
#include "document/inspect.hpp"
#include "json/json_printer.hpp"
#include "output/printer.hpp"
#include "output/tape.hpp"
#include "pass.hpp"
#include "read/embedded.hpp"
#include "scan/characters.hpp"
#include "template/compile.hpp"
#include "template/cost.hpp"
#include "template/growth.hpp"
#include "text/text_writer.hpp"
#include "xpath/given_documents.hpp"

#define EXPORT(name) extern "C" __attribute__((export_name(#name), used)) auto abi_##name

using namespace xmlsift;

namespace {

Pass pass;
GivenEntities given_entities;
Buffer<char> given_dtd;
NameList preserved_names;
ReadOptions read_options;
PrintOptions print_options;
ResumeOptions resume_options;
TextWriter text_writer;
JsonPrinter json_printer;
// This counter changes whenever an open document does, which invalidates cached indexes.
uint64_t edits = 1;
Buffer<char> argument;
Report report;

// Clears the tape at the start of a call, unless `keeps_tape` is set, and fills in the report at its end.
struct ReportScope {
  explicit ReportScope(bool keeps_tape = false) {
    current_error.kind = ErrorKind::none;
    if (!keeps_tape) tape.clear();
  }
  ~ReportScope() {
    report = {tape.words.begin(),
              tape.words.end(),
              tape.numbers.begin(),
              tape.numbers.end(),
              tape.ascii.begin(),
              tape.ascii.end(),
              tape.wide.begin(),
              tape.wide.end(),
              tape.records,
              nullptr,
              nullptr,
              0,
              0,
              tape.probe_hits.begin(),
              tape.probe_hits.end()};
  }
};

bool report_text(View text) {
  report.text = text.begin();
  report.text_end = text.end();
  return !text.empty();
}

View first_argument() { return view_of(argument.begin()); }
Tree& edited(Tree* document) {
  ++edits;
  return *document;
}

View second_argument() { return view_of(first_argument().end() + 1); }

}  // namespace

// This is the module's only import. The host writes a text answer at `reserve_argument` and returns its size, with the
// bits inverted for a refusal.
extern "C" __attribute__((import_module("env"), import_name("call_host"))) int32_t call_host(Request, const void* data,
                                                                                             size_t count);

host::Answer host::ask(Request request, std::initializer_list<View> arguments) {
  int32_t size = call_host(request, arguments.begin(), arguments.size());
  return {{argument.begin(), static_cast<size_t>(size < 0 ? ~size : size)}, size < 0};
}

// The host writes the number over the View that it is passed.
double host::parse_number(View text) {
  alignas(double) View place = text;
  call_host(Request::parse_number, &place, 1);
  return __builtin_bit_cast(double, place);
}

View host::format_number(double value) {
  size_t size = call_host(Request::format_number, &value, 1);
  return {argument.begin(), size};
}

View host::print_number(double value) {
  size_t size = call_host(Request::print_number, &value, 1);
  return {argument.begin(), size};
}

void host::out_of_memory() {
  call_host(Request::out_of_memory, nullptr, 0);
  __builtin_trap();
}

void host::result_too_long() {
  call_host(Request::result_too_long, nullptr, 0);
  __builtin_trap();
}

bool host::loses_digits(View decimal) { return call_host(Request::loses_digits, &decimal, 1); }

EncodingMatch host::match_encoding(View label) {
  return static_cast<EncodingMatch>(call_host(Request::match_encoding, &label, 1));
}

bool host::input_has_bom() { return call_host(Request::has_bom, nullptr, 0); }

EXPORT(report)()->const Report* { return &report; }

EXPORT(reserve_argument)(size_t size)->char* { return argument.reserve(size); }

EXPORT(describe_error)()->ErrorKind {
  ErrorKind kind = current_error.kind;
  ReportScope scope;
  for (const std::string* text : {&current_error.cause, &current_error.hint, &current_error.path}) tape.add_text(*text);
  tape.add_number(current_error.line);
  tape.add_number(current_error.column);
  tape.add_number(current_error.is_about_whole_input);
  tape.add_number(current_error.is_repairable);
  tape.add_number(current_error.is_in_doctype);
  return kind;
}

// Plans

EXPORT(compile_plan)(size_t size)->Plan* {
  ReportScope scope;
  return compile_plan({argument.begin(), size}).release();
}

EXPORT(growth)(Plan* plan)->double { return growth_of(*plan); }

EXPORT(cost)(Plan* plan)->PlanCost { return cost_of(*plan); }

EXPORT(counts_records)(Plan* plan)->bool { return plan->counts_records; }

// The argument has one character for each probe, which is "1" to enable it.
EXPORT(enable_probes)(Plan* plan)->void {
  for (auto& probe : plan->probes) probe->is_enabled = argument[probe->number] == '1';
}

EXPORT(free_plan)(Plan* plan)->void { delete plan; }

// The arguments are the variable's name and, for a string, its value.
EXPORT(set_variable)(Plan* plan, double number)->void {
  pugi::xpath_variable* variable = plan->xpath.variables.get(first_argument().data());
  if (variable->type() == pugi::xpath_type_string) variable->set(second_argument().data());
  if (variable->type() == pugi::xpath_type_number) variable->set(number);
  if (variable->type() == pugi::xpath_type_boolean) variable->set(number != 0);
}

// Reading

// Stores the `entities` option, and returns the value for `ReadOptions::entities`.
EXPORT(set_entities)(size_t size)->GivenEntities* {
  given_entities.assign({argument.begin(), size});
  return given_entities.empty() ? nullptr : &given_entities;
}

// Stores the `dtd` option, and returns the value for `ReadOptions::dtd`. The argument must end with a NUL.
EXPORT(set_dtd)(size_t size)->const char* {
  given_dtd.clear();
  given_dtd.append({argument.begin(), size});
  return given_dtd.begin();
}

EXPORT(clear_given_documents)()->void { given_documents.clear(); }

// Call this after reading into a tree from `new_document`, which it takes over. The argument is the name for doc().
EXPORT(add_given_document)(Tree* document)->void { given_documents.add(first_argument(), document); }

// Stores the `preserve` option, and returns the value for `PrintOptions::preserved`.
EXPORT(set_preserved)(size_t size)->NameList* {
  preserved_names.assign({argument.begin(), size});
  return &preserved_names;
}

// Returns where the host writes the options for `begin_reading`.
EXPORT(read_options)()->ReadOptions* { return &read_options; }

// Returns where the host writes the options for `ReadOptions::print` and for `save`.
EXPORT(print_options)()->PrintOptions* { return &print_options; }

EXPORT(begin_reading)()->void { pass.begin(read_options); }

EXPORT(reserve_input)(size_t size)->char* { return pass.reader.reserve(size); }

// Converts the argument from UTF-16 to UTF-8, at the address that `reserve_input` returns. Returns the size in UTF-8.
EXPORT(write_wide_input)(size_t units)->size_t {
  char* to = pass.reader.reserve(3 * units);
  const auto* from = reinterpret_cast<const char16_t*>(argument.begin());
  has_written_nul = false;
  size_t size = utf16_to_utf8(from, from + units, to) - to;
  if (!has_written_nul && !marks_halves) pass.reader.trust_next_piece();
  return size;
}

// Works like `write_wide_input` for UTF-16 bytes in either byte order. Unless `replaces` or `recover` is set, it stops
// at an unpaired surrogate and returns the size so far with the bits inverted.
EXPORT(write_utf16_input)(size_t size, bool is_big_endian, bool replaces)->int32_t {
  if (is_big_endian) swap_bytes(argument.begin(), size);
  first_replacement = nullptr;
  marks_halves = !replaces && read_options.recovers;
  auto written = static_cast<int32_t>(abi_write_wide_input(size / 2));
  if (std::exchange(marks_halves, false) || replaces || !first_replacement) return written;
  return ~static_cast<int32_t>(first_replacement - pass.reader.reserve(0));
}

// Turns the windows-1252 or Latin-1 that was written at `reserve_input` into UTF-8. Returns its new size.
EXPORT(widen_input)(size_t size, bool is_latin1)->size_t {
  char* start = pass.reader.reserve(size);
  size_t ascii = plain_ascii_length({start, size});
  if (ascii == size) {
    pass.reader.trust_next_piece();
    return size;
  }
  argument.clear();
  std::memcpy(argument.reserve(size), start, size);
  start = pass.reader.reserve(3 * size);
  return windows_1252_to_utf8({argument.begin() + ascii, size - ascii}, start + ascii, is_latin1) - start;
}

EXPORT(feed)(size_t size, Ending ending)->bool {
  ReportScope scope(pass.reader.writes_json());
  return pass.reader.feed(size, ending);
}

// A survey may be finished at any time, even after an error.
EXPORT(finish)()->bool {
  ReportScope scope(pass.reader.writes_json());
  return pass.finish();
}

// The text of a whole document is returned in parts. Each call puts the next part in the report, until it returns
// false.

// Call this after each `feed`, instead of `finish`.
EXPORT(write_formatted)()->bool { return report_text(pass.reader.formatter().next_part(pass.reader.style())); }

// Call this after `finish`. With `names_file`, the argument is a file name, which becomes the first member.
EXPORT(begin_json)(bool is_ordered, size_t indent, bool names_file)->void {
  View file = first_argument();
  json_printer.begin(is_ordered, indent, names_file ? &file : nullptr);
}

EXPORT(write_json)()->bool { return report_text(json_printer.next_part()); }

// Streams

EXPORT(begin_text)(size_t size)->void { text_writer.begin({argument.begin(), size}); }

// Call this after `feed`. It moves records from the report's tape to the report's text.
EXPORT(write_text)()->void {
  report.written = text_writer.write();
  report.records -= report.written;
  report.guarded = text_writer.guarded();
  report.text = text_writer.text.begin();
  report.text_end = text_writer.text.end();
  const TapeCursor& rest = text_writer.rest();
  report.words = rest.word;
  report.numbers = rest.number;
  report.ascii = rest.ascii;
  report.wide = rest.wide;
}

EXPORT(write_boundary)()->bool {
  ReportScope scope;
  return pass.reader.write_boundary();
}

EXPORT(has_repaired)()->bool { return pass.reader.repairer().has_repaired(); }

// Puts the hit for any repairs on the tape, and returns whether there is one. `finish` and a stream's end do so too.
EXPORT(report_repairs)()->bool {
  ReportScope scope;
  pass.reader.repairer().report();
  return abi_has_repaired();
}

EXPORT(entity_bytes)()->double { return pass.reader.entity_bytes(); }

// Returns where the host writes the options for `resume`.
EXPORT(resume_options)()->ResumeOptions* { return &resume_options; }

// The arguments are the prolog, the start tags and the visits that `write_boundary` wrote.
EXPORT(resume)()->bool {
  ReportScope scope;
  std::string prolog(first_argument());
  std::string tags(second_argument());
  std::string visits(view_of(second_argument().end() + 1));
  return pass.reader.resume(prolog, tags, visits, resume_options);
}

EXPORT(set_open_line)(size_t depth, double line)->void { pass.reader.set_open_line(depth, line); }

// The remaining functions work on open documents. A node is passed as the two pointers that `write_ref` gave for it.

EXPORT(new_document)()->Tree* { return new Tree; }

EXPORT(free_document)(Tree* document)->void {
  ++edits;
  delete document;
}

// Writes the name of an unresolved entity, or an empty text, and then the document node.
EXPORT(describe_document)(Tree* document)->void {
  ReportScope scope;
  tape.add_text(document->undeclared);
  write_ref(ref_to(document->root));
}

EXPORT(inspect)(Tree* document, Node* node, Attribute* attribute, Question question)->void {
  ReportScope scope;
  inspect(*document, ref_in_document(node, attribute), question,
          question == Question::attribute ? first_argument() : "");
}

// If the plan uses parse-xml(), the host must first write the document's options to `read_options`.
EXPORT(query)(Tree* document, Node* node, Attribute* attribute, Plan* plan, bool keeps_blanks, bool only_first)->bool {
  ReportScope scope;
  evaluation = {plan->reference_mode, keeps_blanks};
  if (plan->xpath.makes_nodes) begin_embedded(read_options, plan->selects_made_nodes ? document : nullptr);
  plan->caches.version = plan->xpath.makes_nodes ? 0 : edits;
  Ref context = ref_in_document(node, attribute);
  if (plan->purpose == Purpose::transform) return pass.evaluator.transform(*plan, context);
  if (!pass.evaluator.find(*plan, context, only_first)) return false;
  for (const Ref& found : pass.evaluator.found) {
    // The next call may replace the given documents, so no reference to their nodes is handed out.
    if (GivenDocuments::holds(holder_of(found)))
      return bad_template({"the nodes of doc() cannot be selected: read their values, or parse that document"});
    write_ref(found);
  }
  return true;
}

EXPORT(save)(Tree* document, Node* node, Attribute* attribute, Whitespace whitespace)->void {
  ReportScope scope;
  SourceStyle style = document->style;
  style.has_bom &= node == document->root;
  Layout layout{print_options};
  // Without its white space, a document does not show which comments had a line of their own.
  layout.keeps_line_comments &= whitespace != Whitespace::drop;
  tape.add_text(print(ref_in_document(node, attribute), Extent::saved, layout, whitespace, style));
}

EXPORT(set_text)(Tree* document, Node* node, Attribute* attribute)->void {
  set_text(edited(document), ref_in_document(node, attribute), first_argument());
}

EXPORT(set_attribute)(Tree* document, Node* element)->void {
  set_attribute(edited(document), element, first_argument(), second_argument());
}

EXPORT(remove_attribute)(Tree* document, Node* element)->void {
  if (Attribute* attribute = find_attribute(*document, element, first_argument()))
    remove(edited(document), ref_to(attribute, element));
}

EXPORT(rename)(Tree* document, Node* node, Attribute* attribute)->void {
  rename(edited(document), ref_in_document(node, attribute), first_argument());
}

EXPORT(insert_element)(Tree* document, Node* parent, Node* next)->void {
  ReportScope scope;
  write_ref(ref_to(insert_element(edited(document), parent, next, first_argument())));
}

// Call this after reading with `fragment_of`. It writes the new children that are not text. If the fragment is not
// allowed there, it returns false without recording an error.
EXPORT(insert_fragment)(Tree* document, Node* parent, Node* next)->bool {
  ReportScope scope;
  Buffer<Node*> moved;
  if (!insert_fragment(edited(document), parent, next, pass.built(), moved)) return false;
  for (Node* node : moved) write_ref(ref_to(node));
  return true;
}

EXPORT(set_text_before)(Tree* document, Node* parent, Node* next, bool holds_text)->void {
  parent->set(kHoldsText, holds_text);
  set_text_before(edited(document), parent, next, first_argument());
}

EXPORT(set_space_before)(Tree* document, Node* parent, Node* next)->void {
  set_space_before(edited(document), parent, next, first_argument());
}

EXPORT(remove)(Tree* document, Node* node, Attribute* attribute)->void {
  remove(edited(document), ref_in_document(node, attribute));
}
