// This libFuzzer target covers the scanner, the DTD reader, templates and edits. Besides running the sanitizers, it
// checks that every fast path equals the reference implementation, that our tree equals stock pugixml's, and that an
// edited tree is read back unchanged after saving.
//
// An input is a byte for the kind of job, a byte of options, a line with a path, a line with an expression, and the
// document. An input of odd size is read with `recover`.
#include <cmath>
#include <cstdio>
#include <string>

#include "base/error.hpp"
#include "fuzz/edits.hpp"
#include "fuzz/stock_tree.hpp"
#include "output/tape.hpp"
#include "pass.hpp"
#include "scan/characters.hpp"
#include "template/compile.hpp"

using namespace xmlsift;

namespace {

Pass pass;

struct RunResult {
  std::string error, words, numbers, ascii, wide, repairs;

  bool operator==(const RunResult&) const = default;

  void take_tape() {
    for (double& number : tape.numbers)
      if (std::isnan(number)) number = NAN;
    auto append = [](std::string& to, const auto& from) {
      to.append(reinterpret_cast<const char*>(from.begin()), reinterpret_cast<const char*>(from.end()));
    };
    append(words, tape.words);
    append(numbers, tape.numbers);
    append(ascii, tape.ascii);
    append(wide, tape.wide);
    if (!tape.probe_hits.empty()) repairs = std::string(tape.probe_hits.view());
    tape.clear();
  }
};

template <class Letter>
std::string instruction(Letter letter, View first = "", View second = "") {
  return static_cast<char>(letter) + std::string(first) + '\0' + std::string(second) + '\0';
}

RunResult failure() {
  RunResult result;
  result.error = current_error.kind == ErrorKind::bad_template
                     ? "template"
                     : std::to_string(current_error.line) + ":" + std::to_string(current_error.column);
  return result;
}

RunResult run(const std::string& program, ReadOptions options, View document, size_t piece_size) {
  current_error.kind = ErrorKind::none;
  std::unique_ptr<Plan> plan = compile_plan(program);
  if (!plan) return failure();
  tape.clear();
  options.plan = plan.get();
  pass.begin(options);
  RunResult result;
  do {
    View piece = document.substr(0, piece_size);
    document.remove_prefix(piece.size());
    std::copy(piece.begin(), piece.end(), pass.reader.reserve(piece.size()));
    if (!pass.reader.feed(piece.size(), document.empty() ? Ending::last : Ending::more)) return failure();
    if (!pass.reader.writes_json()) result.take_tape();
  } while (!document.empty());
  if (!pass.finish()) return failure();
  result.take_tape();
  return result;
}

RunResult run_in_parts(const std::string& program, ReadOptions options, View document, size_t piece_size) {
  std::unique_ptr<Plan> plan = compile_plan(program);
  PrintOptions print = *options.print;
  print.long_size = piece_size % 7 * 5;
  options.print = &print;
  options.plan = plan.get();
  RunResult result;
  for (FormatPass each : {FormatPass::learning, FormatPass::writing}) {
    print.pass = each;
    pass.begin(options);
    for (View rest = document; !rest.empty();) {
      View piece = rest.substr(0, piece_size);
      rest.remove_prefix(piece.size());
      std::copy(piece.begin(), piece.end(), pass.reader.reserve(piece.size()));
      if (!pass.reader.feed(piece.size(), rest.empty() ? Ending::last : Ending::more)) return failure();
      for (View part; !(part = pass.reader.formatter().next_part(pass.reader.style())).empty();)
        result.ascii += std::string(part);
    }
  }
  return result;
}

PrintOptions layout_for(uint8_t choice) {
  static NameList preserved;
  preserved.assign(choice & 64 ? "a " : "b *:c ");
  bool minifies = choice % 5 == 0;
  return {.indent = minifies ? int32_t{kIndentMinified} : 2,
          .line_end = static_cast<LineEnd>(choice % 3),
          .empty_tags = static_cast<EmptyTags>(choice % 4),
          .print_width = !minifies && choice & 4 ? size_t{12} : SIZE_MAX,
          .keeps_blank_lines = !minifies && choice & 8,
          .keeps_line_comments = !minifies && choice & 16,
          .preserved = choice & 32 ? &preserved : nullptr};
}

void expect(bool holds, const char* claim, const RunResult& left, const RunResult& right) {
  if (holds) return;
  std::fprintf(stderr, "%s\n%s|%s\n%s|%s\n", claim, left.error.c_str(), left.ascii.c_str(), right.error.c_str(),
               right.ascii.c_str());
  std::abort();
}

// Consumes a line of `input`. The result is empty unless the line is valid text that the host could have sent.
std::string take_line(View& input) {
  View line = input.substr(0, input.find("\n"));
  input.remove_prefix(std::min(line.size() + 1, input.size()));
  std::string padded = std::string(line) + std::string(kPadding, '\0');
  const char* end = padded.data() + line.size();
  return find_bad_character(padded.data(), end, false, true) == end ? std::string(line) : "";
}

std::string program_for(int kind, const std::string& path, const std::string& expression) {
  std::string value = instruction(Instruction::expression, expression);
  switch (kind) {
    case 0:
      return instruction(Purpose::transform) + value;
    case 1:
      return instruction(Purpose::transform) + instruction(Instruction::list, path) + value;
    case 2:
      return instruction(Purpose::records) + instruction(Instruction::list, path) + value;
    case 3:
      return instruction(Purpose::transform) + instruction(Instruction::keyed, path) +
             instruction(Instruction::key, expression) + instruction(Instruction::field) +
             instruction(Instruction::first, "*") + value;
    case 4:
      return instruction(Purpose::transform) + instruction(Instruction::tree, path) +
             instruction(Instruction::child_path, "a | */b") + instruction(Instruction::object, "1") + value;
    case 5:
      return instruction(Instruction::array_path, "a/b") + instruction(Purpose::json);
    case 6:
      return instruction(Purpose::ordered_json);
    default:
      return instruction(Purpose::format);
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size < 2) return 0;
  int kind = data[0] & 7;
  size_t piece_size = 1 + (data[0] >> 3) * (data[0] >> 3);
  ReadOptions options;
  options.strict = data[1] & 1;
  options.whitespace = static_cast<Whitespace>((data[1] >> 1 & 3) % 3);
  options.recovers = !options.strict && size % 2 == 1;
  options.replaces_invalid = data[1] & 32;
  options.skips_dtd = data[1] >> 6 == 1;
  options.max_depth = 24;
  options.max_entity_bytes = 2000;
  PrintOptions print = layout_for(data[0] >> 3 ^ data[1]);
  options.print = &print;
  std::string scope = data[1] & 8 ? instruction(Instruction::bind_prefix, "p", "u") : "";
  if (data[1] & 16) scope += instruction(Instruction::ignore_namespaces);

  View input(reinterpret_cast<const char*>(data) + 2, size - 2);
  std::string path = take_line(input);
  std::string expression = take_line(input);
  // The expression doubles as the supplied DTD.
  std::string dtd = expression + std::string(kPadding, '\0');
  if (data[1] >> 6 == 2) options.dtd = dtd.data();
  std::string program = scope + program_for(kind, path, expression);
  if (kind == 6 && (data[1] & 6) == 2 && data[1] & 8)
    program = instruction(Instruction::verbatim, data[1] & 16 ? "j" : "p") + instruction(Purpose::json);

  RunResult reference = run(instruction(Instruction::reference_mode) + program, options, input, View::npos);
  RunResult fast = run(program, options, input, View::npos);
  expect(reference == fast, "the fast paths differ from the reference implementation", reference, fast);
  RunResult pieces = run(program, options, input, piece_size);
  expect(pieces == fast, "reading in pieces differs from reading whole", pieces, fast);
  bool is_repaired = !fast.repairs.empty();
  ReadOptions plain = options;
  plain.recovers = false;
  if (options.recovers) {
    RunResult without = run(program, plain, input, View::npos);
    bool agrees = without.error.empty() ? without == fast : is_repaired || !fast.error.empty();
    expect(agrees, "recover changes what needs no repair, or reports none", without, fast);
    current_error.kind = ErrorKind::none;
  }
  if (!fast.error.empty()) return 0;

  if (kind == 2) {
    RunResult whole = run(scope + program_for(1, path, expression), options, input, View::npos);
    whole.words.erase(0, sizeof(uint32_t));  // The first word is the length of the list.
    expect(whole == fast, "records differ from transform", whole, fast);
  }
  if (kind == 6 && data[1] < 32 && !is_repaired) {
    options.whitespace = Whitespace::preserve;
    run(instruction(Purpose::document), options, input, piece_size);
    expect_stock_tree(input, pass.built());
  }
  if (kind == 5 || kind == 6)
    expect_edits_to_be_saved(pass, *compile_plan(instruction(Purpose::document)), input, path, expression);
  if (kind == 7 && fast.wide.empty()) {
    RunResult parts = run_in_parts(program, options, input, piece_size);
    expect(parts.ascii == fast.ascii, "formatting in parts differs from formatting whole", parts, fast);
    RunResult again = run(program, plain, fast.ascii, View::npos);
    again.repairs = fast.repairs;
    expect(again == fast, "formatting twice differs from formatting once", again, fast);
  }
  return 0;
}
