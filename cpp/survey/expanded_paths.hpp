// A schema knows an element by its ancestors, its namespace and its xsi:type, so one path of a survey may stand for
// several of its declarations. This class lists the paths again, by expanded names, for --xsd.
#pragma once

#include <memory>
#include <vector>

#include "base/arena.hpp"
#include "base/buffer.hpp"
#include "base/name_table.hpp"
#include "base/text_set.hpp"
#include "scan/references.hpp"

namespace xmlsift {

// Each `surveyed` is the number of the node's path in the survey, or 0 for the ancestors of a record.
class ExpandedPaths {
 public:
  void begin();

  // An element's attributes are added before it is opened, since they may declare its namespace.
  void add_attribute(View name, View value, Decoding decoding, uint32_t surveyed);
  bool open(View name, uint32_t surveyed);
  void close();

  // Writes each path to the tape in the survey's format: its parent's number from 1, its `SurveyFlag`s, its name and
  // xsi:type as {uri}local, `surveyed`, and 0.
  void write() const;

 private:
  struct Path {
    Path* parent = nullptr;
    uint32_t number = 0;
    uint32_t flags = 0;
    uint32_t surveyed = 0;
    View name, type;
    NameTable<Path*> children;
    // These two are the state of `bindings_` and `values_` outside the open element with this path.
    size_t outer_bindings = 0;
    Arena::Mark outer_values;
  };
  // `outer_uri` is what the prefix stands for again when the declaring element ends.
  struct Binding {
    View prefix, outer_uri;
  };
  struct PendingAttribute {
    View name, value;
    uint32_t surveyed;
  };

  void bind(View prefix, View uri);
  View uri_for(View prefix);
  void add_to_key(View name, bool is_attribute);
  Path* find(View name, View type, uint32_t flags, uint32_t surveyed);

  std::vector<std::unique_ptr<Path>> paths_;
  Path* open_ = nullptr;
  TextTable<View> uris_;
  Buffer<Binding> bindings_;
  Buffer<PendingAttribute> pending_;
  Buffer<char> key_;
  Arena keys_, values_;
  size_t key_bytes_ = 0;
  // These two are the state of `bindings_` and `values_` before the pending attributes.
  size_t settled_bindings_ = 0;
  Arena::Mark settled_values_;
};

}  // namespace xmlsift
