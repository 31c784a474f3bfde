#include "scan/tokens.hpp"

#include "base/error.hpp"
#include "base/host.hpp"

namespace xmlsift {

void OpenElements::reset(size_t max_depth) {
  constexpr size_t kFirstDepth = 64;
  max_depth_ = max_depth;
  is_standalone = false;
  declaration = {};
  entries_.clear();
  top = entries_.reserve(kFirstDepth);
  last = top + std::min(kFirstDepth, max_depth);
  // No end tag can match this name, since the input holds no NUL.
  top[0] = {{"\0", 1}, OpenElement::kOutsideRoot, 0, nullptr, nullptr};
  top[1].name = {};
}

bool OpenElements::grow(const char* at) {
  size_t used = depth();
  if (used >= max_depth_)
    return fail(ErrorKind::limit, at,
                {"elements are nested deeper than limits.maxDepth (", host::format_number(max_depth_), ")"});
  entries_.commit(top + 1);
  top = entries_.reserve(used) - 1;
  last = base() + std::min(2 * used, max_depth_);
  return true;
}

}  // namespace xmlsift
