// The hot instantiations of the scanner have their own file, so that it can be compiled for speed.
#include "json/json_sink.hpp"
#include "read/format_sink.hpp"
#include "read/strict_sink.hpp"
#include "scan/scanner.hpp"
#include "survey/survey.hpp"
#include "tree/builder.hpp"

namespace xmlsift {

template const char* scan(Builder&, OpenElements&, const char*, const char*);
template const char* scan(StrictSink&, OpenElements&, const char*, const char*);
template const char* scan(JsonSink&, OpenElements&, const char*, const char*);
template const char* scan(FormatSink&, OpenElements&, const char*, const char*);
template const char* scan(Survey&, OpenElements&, const char*, const char*);

}  // namespace xmlsift
