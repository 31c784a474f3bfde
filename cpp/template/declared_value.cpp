#include "template/declared_value.hpp"

#include <cmath>

#include "base/error.hpp"
#include "base/text.hpp"
#include "output/tape.hpp"
#include "template/bad_data.hpp"
#include "xpath/declared_types.hpp"

namespace xmlsift {
namespace {

// Returns false, having written nothing, if the text does not fit.
bool write_if_valid(ValueType type, View text) {
  if (type == ValueType::xs_integer) {
    double number = read_integer(text);
    if (std::isnan(number)) return false;
    tape.add_word(1);
    tape.add_number(number);
  } else if (type == ValueType::xs_boolean) {
    std::optional<bool> boolean = read_boolean(text);
    if (!boolean) return false;
    tape.add_word(1);
    tape.add_word(*boolean);
  } else {
    View value = type == ValueType::xs_decimal ? read_decimal(text)
                 : type == ValueType::xs_date  ? read_date(text)
                                               : read_date_time(text);
    if (value.empty()) return false;
    tape.add_word(1);
    tape.add_text(value);
  }
  return true;
}

// The call has given NaN or ''. Returns the text that it failed to convert, or nothing if its input is only missing.
View failing_text(const Call& call) {
  if (is_node_set(call.node) || !fails_on_text(call)) return {};
  conversion_failures.clear();
  bool was_probed = std::exchange(evaluation.is_probed, true);
  call.node->eval_string(call.context, call.stack);
  evaluation.is_probed = was_probed;
  if (!conversion_failures.date.empty()) return conversion_failures.date.view();
  return conversion_failures.number.empty() ? View("NaN") : conversion_failures.number.view();
}

void write_invalid(View text) {
  tape.add_word(0);
  tape.add_text(text.empty() ? text : View(excerpt(text)));
}

}  // namespace

[[gnu::noinline]] void write_declared(ValueType type, View text) {
  text = trim(text);
  if (!write_if_valid(type, text)) write_invalid(text);
}

void write_declared(ValueType type, const Call& argument) {
  View text = declared_text(type, argument);
  if (text.empty() || (argument.node->rettype() == pugi::xpath_type_number && text == "NaN"))
    return write_invalid(failing_text(argument));
  write_declared(type, text);
}

}  // namespace xmlsift
