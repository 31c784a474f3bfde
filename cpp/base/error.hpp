// A call has at most one error. Code that fails records it in `current_error` and returns false or null.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <string>

#include "base/contract.hpp"
#include "base/view.hpp"

namespace xmlsift {

struct Error {
  ErrorKind kind = ErrorKind::none;
  std::string cause;
  std::string hint;
  std::string path;                 // This is the path in the template.
  const char* at = nullptr;         // This points into the input. The reader turns it into a line and column.
  const char* opened_at = nullptr;  // This is the start tag that kOpenedOn in `cause` refers to.
  const char* token = nullptr;      // This is the start of the token, if the scanner rejected it for its syntax.
  bool is_located = false;
  bool is_repairable = false;         // The `recover` option would avoid the error.
  bool is_in_doctype = false;         // Skipping the DOCTYPE may avoid the error.
  bool is_about_whole_input = false;  // The message gives no line or column.
  double line = 1;
  double column = 1;
};

// This placeholder in a cause is replaced by "(opened on line N)".
constexpr char kOpenedOn[] = "\x01";

extern Error current_error;

using MessageParts = std::initializer_list<View>;

inline bool has_error() { return current_error.kind != ErrorKind::none; }

// These functions record an error and return false. Only the first error of a call is kept.
bool fail(ErrorKind kind, const char* at, MessageParts cause, View hint = {});
bool malformed(const char* at, MessageParts cause, View hint = {});
bool reject_input(ErrorKind kind, const char* at, MessageParts cause);  // The error is about the whole input.
bool bad_template(MessageParts cause);

// Returns the start of `text` on one line, short enough for a message.
std::string excerpt(View text);

std::string hexadecimal(uint32_t value, int digits);

}  // namespace xmlsift
