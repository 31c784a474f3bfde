#include "template/plan.hpp"

#include "base/fault.hpp"

namespace xmlsift {

bool blame(const Expression& expression) {
  fault.cause += " in \"" + excerpt(expression.source) + "\"";
  fault.path = std::string(expression.label);
  return false;
}

}  // namespace xmlsift
