// Works out which nodes an expression can read. The answer may include too much, but never too little.
#pragma once

#include <span>
#include <vector>

#include "projection/pattern.hpp"
#include "xpath/ast.hpp"

namespace xmlsift {

// A place stands for the elements that match `pattern`, for their attributes, or for their text and comments.
struct Place {
  enum class Kind { element, attribute, leaf };

  Pattern* pattern;
  Kind kind = Kind::element;

  bool operator==(const Place&) const = default;
};

using Places = std::vector<Place>;

class Analysis {
 public:
  // The elements that `header_steps` find are marked as headers.
  Analysis(Pattern& root, bool by_local_name, std::span<Ast* const> header_steps)
      : root_(root), by_local_name_(by_local_name), header_steps_(header_steps) {}

  // Adds what `expression` needs to the patterns, and returns where its nodes can be.
  Places item_nodes(const Ast* expression, const Places& item);

  // Adds what `expression` needs to the patterns, including the text of its nodes.
  void value(const Ast* expression, const Places& context);

  // Returns where the nodes can be when `step` is applied repeatedly, beginning at `start`.
  Places closure(const Ast* step, Places start);

 private:
  Places nodes(const Ast* expression, const Places& context);
  Places path_step(const Ast* step, const Places& context);
  void follow(const Ast* step, Axis axis, Place from, Places& to);
  void go_down(const Ast* step, Pattern* from, bool any_depth, Places& to);
  Places call(const Ast* function, const Places& context);
  View name_in(const Ast* step) const;
  Places anywhere();

  Pattern& root_;
  bool by_local_name_;
  std::span<Ast* const> header_steps_;
  Places item_;
};

}  // namespace xmlsift
