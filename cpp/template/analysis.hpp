// Works out what an expression can touch. The answer may be too large, never too small.
#pragma once

#include <vector>

#include "projection/pattern.hpp"
#include "xpath/ast.hpp"

namespace xmlsift {

// Stands for the nodes that match `pattern`, or for their attributes, or for their text and comments.
struct Place {
  enum class Kind { element, attribute, leaf };

  Pattern* pattern;
  Kind kind = Kind::element;

  bool operator==(const Place&) const = default;
};

using Places = std::vector<Place>;

class Analysis {
 public:
  Analysis(Pattern& root, bool by_local_name) : root_(root), by_local_name_(by_local_name) {}

  // Keeps what `expression` needs, and returns where its nodes can be.
  Places nodes(const Ast* expression, const Places& context);

  // The same, for an expression whose nodes are read as text.
  void value(const Ast* expression, const Places& context);

  // Where the nodes can be when `step` is applied again and again, from `start` on.
  Places closure(const Ast* step, Places start);

 private:
  Places path_step(const Ast* step, const Places& context);
  void follow(const Ast* step, Axis axis, Place from, Places& to);
  void go_down(const Ast* step, Pattern* from, bool any_depth, Places& to);
  void call(const Ast* function, const Places& context);
  View name_in(const Ast* step) const;
  Places anywhere();

  Pattern& root_;
  bool by_local_name_;
};

}  // namespace xmlsift
