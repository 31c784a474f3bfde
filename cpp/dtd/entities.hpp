// Holds the entities that a document may refer to, and enforces the limits on expanding them.
#pragma once

#include <string>

#include "base/arena.hpp"
#include "base/buffer.hpp"
#include "base/name_table.hpp"
#include "scan/references.hpp"

namespace xmlsift {

struct Entity {
  enum class Kind { internal, external, unparsed, given };

  Kind kind;
  View name;
  View text;        // The text is padded and NUL-terminated.
  size_t cost = 0;  // This counts against limits.maxEntityBytes. It is computed on first use.
  bool open = false;
};

// Holds the `entities` option. It outlives a call, since callers pass the same long table each time.
class GivenEntities {
 public:
  // `table` has alternating names and texts, each terminated by a NUL.
  void assign(View table);
  bool empty() const { return entities_.size() == 0; }
  Entity* find(View name);

 private:
  Arena arena_;
  NameTable<Entity*> entities_;
};

class Entities {
 public:
  void reset(bool strict, GivenEntities* given);
  void forget_declarations();

  // Only the first declaration of a name counts.
  void declare(bool parameter, Entity::Kind kind, View name, View text);
  Entity* find_parameter(View name);
  bool has_general() const { return general_.size() > 0; }

  // Appends the value of the reference at `at` to `out`. An internal entity is returned in `internal` instead, for the
  // caller to expand. Returns false at an error.
  bool resolve(const char* at, const Reference& reference, bool in_attribute, Buffer<char>& out, Entity*& internal);

  // Call `enter` before reading an entity's text and `leave` after it. `leave` moves an error inside the entity to the
  // position of the reference.
  bool enter(Entity& entity, const char* at);
  bool leave(Entity& entity, const char* at);
  int depth() const { return depth_; }

  // Appends the normalised value of an attribute.
  bool expand_attribute(View source, Buffer<char>& out);

  // Counts text that the DTD adds to the document. Returns false after recording an error if that exceeds `budget`.
  bool charge(size_t bytes, const char* at);

  double budget = 0;
  double spent = 0;
  bool keeps_unresolved = true;            // If this is false, an unresolved reference is an error.
  bool may_be_declared_elsewhere = false;  // The DTD has a part that is never loaded.
  std::string undeclared;                  // This names the first entity that was left unresolved.

 private:
  size_t cost_of(const Entity& entity);

  Arena arena_;
  NameTable<Entity*> general_;
  NameTable<Entity*> parameters_;
  GivenEntities* given_ = nullptr;
  int depth_ = 0;
  bool strict_ = false;
};

}  // namespace xmlsift
