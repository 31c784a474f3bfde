// The peer for big files: native pugixml, writing the catalog's products as CSV.
// usage: native-pugixml FILE COLUMN=PATH...      a path is child names, and may end in an @attribute
#include <cstdio>
#include <cstring>
#include <pugixml.hpp>
#include <sstream>
#include <string>
#include <vector>

namespace {

using Path = std::vector<std::string>;

const char* value_at(pugi::xml_node node, const Path& path) {
  for (const std::string& step : path) {
    if (step[0] == '@') return node.attribute(step.c_str() + 1).value();
    node = node.child(step.c_str());
  }
  return node.child_value();
}

// No value of the catalog holds a quote or a line break.
void add_cell(const char* value, std::string& out) {
  const char* quote = std::strchr(value, ',') ? "\"" : "";
  out.append(quote).append(value).append(quote).push_back(',');
}

}  // namespace

int main(int count, char** arguments) {
  pugi::xml_document document;
  if (count < 3 || !document.load_file(arguments[1])) return 1;
  std::string out;
  std::vector<Path> paths;
  for (int index = 2; index < count; ++index) {
    std::istringstream column(arguments[index]);
    std::string part;
    std::getline(column, part, '=');
    add_cell(part.c_str(), out);
    for (paths.emplace_back(); std::getline(column, part, '/');) paths.back().push_back(part);
  }
  out.back() = '\n';
  for (pugi::xml_node product : document.child("catalog").children("product")) {
    for (const Path& path : paths) add_cell(value_at(product, path), out);
    out.back() = '\n';
    if (out.size() < 1 << 16) continue;
    std::fwrite(out.data(), 1, out.size(), stdout);
    out.clear();
  }
  std::fwrite(out.data(), 1, out.size(), stdout);
}
