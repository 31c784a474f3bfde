#include "template/plan.hpp"

#include "base/error.hpp"

namespace xmlsift {

bool add_expression_to_error(const Expression& expression) {
  current_error.cause += " in \"" + excerpt(expression.source) + "\"";
  current_error.path = std::string(expression.label);
  return false;
}

}  // namespace xmlsift
