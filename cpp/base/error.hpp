// The one error of the running call. Code that meets one records it here and returns false or null.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <string>

#include "base/contract.hpp"
#include "base/view.hpp"

namespace xmlsift {

struct Error {
  FaultKind kind = FaultKind::none;
  std::string cause;
  std::string hint;
  std::string path;                 // in the template
  const char* at = nullptr;         // in the input, until the reader turns it into a line and column
  const char* opened_at = nullptr;  // the start tag that kOpenedOn in `cause` stands for
  bool is_located = false;
  bool is_in_doctype = false;         // so skipping that may help
  bool is_about_whole_input = false;  // so its message names no place
  double line = 1;
  double column = 1;
};

// In a cause, the place for "(opened on line N)".
constexpr char kOpenedOn[] = "\x01";

extern Error current_error;

using MessageParts = std::initializer_list<View>;

inline bool has_error() { return current_error.kind != FaultKind::none; }

// These return false. The first error of a call stands.
bool fail(FaultKind kind, const char* at, MessageParts cause, View hint = {});
bool malformed(const char* at, MessageParts cause, View hint = {});
bool reject_input(FaultKind kind, const char* at, MessageParts cause);  // as a whole
bool bad_template(MessageParts cause);

// The start of `text`, short enough for a message and on one line.
std::string excerpt(View text);

std::string hexadecimal(uint32_t value, int digits);

}  // namespace xmlsift
