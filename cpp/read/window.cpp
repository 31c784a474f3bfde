#include "read/window.hpp"

#include <cmath>

#include "base/error.hpp"
#include "base/host.hpp"

namespace xmlsift {
namespace {

// Returns the start tag of `name` without its angle brackets. The tag must have been scanned already.
View whole_tag(View name) {
  const char* at = name.end();
  for (; *at != '>'; ++at)
    if (*at == '"' || *at == '\'') at = std::strchr(at + 1, *at);
  return {name.data(), at};
}

}  // namespace

void Window::reset(bool keeps_tags) {
  keeps_tags_ = keeps_tags;
  bytes_.clear();
  bytes_.reserve(0);
  offset_ = 0;
  start_ = first_token_ = {};
}

double Window::offset_of(const char* at) const {
  return contains(at) ? offset_ + static_cast<double>(at - begin()) : NAN;
}

// Discards the bytes before `until`, except for the first `room` bytes of the window.
void Window::drop(const char* until, size_t room) {
  size_t kept = end() - until;
  offset_ += static_cast<double>(until - begin() - room);
  std::memmove(begin() + room, until, kept);
  bytes_.truncate(room + kept);
}

void Window::discard(const char* until, OpenElements& open) {
  if (until == begin()) return;
  size_t pinned = open.depth();
  while (pinned > 0 && contains(open.base()[pinned].name.data())) --pinned;
  pinned_.truncate(pinned);
  pinned_tags_.truncate(pinned > 0 ? pinned_.back().end : 0);

  const char* old_tags = pinned_tags_.begin();
  const char* counted = begin();
  for (OpenElement* element = open.base() + pinned + 1; element <= open.top; ++element) {
    start_.advance({counted, element->name.data()});
    counted = element->name.data();
    pinned_tags_.append(keeps_tags_ ? whole_tag(element->name) : element->name);
    pinned_.push({pinned_tags_.size(), start_.line});
  }
  for (size_t index = pinned_tags_.begin() == old_tags ? pinned : 0; index < pinned_.size(); ++index) {
    View& name = open.base()[index + 1].name;
    name = {tag_at(index + 1).data(), name.size()};
  }
  start_.advance({counted, until});
  first_token_ = start_;
  drop(until, 0);
}

View Window::tag_at(size_t depth) const {
  return {pinned_tags_.begin() + (depth > 1 ? pinned_[depth - 2].end : 0),
          pinned_tags_.begin() + pinned_[depth - 1].end};
}

void Window::move_to(double offset, double line, double column) {
  offset_ = offset - 1;
  start_ = first_token_ = {line, column - 1};
}

void Window::shorten(const Section& section, const char* until) {
  start_.advance({begin(), until});
  start_.column -= static_cast<double>(section.opener.size());
  drop(until, section.opener.size());
}

Position Window::position_of(const char* at) const {
  if (at == begin()) return first_token_;
  Position position = start_;
  position.advance({begin(), contains(at) ? at : end()});
  return position;
}

[[gnu::noinline]] void Window::locate_error(const OpenElements& open) const {
  // An error in an embedded document already has its position in that document.
  if (std::exchange(current_error.is_located, true)) return;
  Position position = position_of(current_error.at);
  current_error.line = position.line;
  current_error.column = position.column;

  size_t marker = current_error.cause.find(kOpenedOn);
  if (marker == std::string::npos) return;
  std::string opened;
  if (current_error.opened_at) {
    double line =
        contains(current_error.opened_at) ? position_of(current_error.opened_at).line : pinned_[open.depth() - 1].line;
    opened = " (opened on line " + std::string(host::format_number(line)) + ")";
  }
  current_error.cause.replace(marker, 1, opened);
}

}  // namespace xmlsift
