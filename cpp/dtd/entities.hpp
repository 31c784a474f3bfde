// The entities that a document may refer to, and the limits on expanding them.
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
  View text;        // padded, with a NUL behind it
  size_t cost = 0;  // against limits.maxEntityBytes; worked out on first use
  bool open = false;
};

// The `entities` option. It outlives a call, since callers pass the same long table each time.
class GivenEntities {
 public:
  // `table` is names and texts in turn, each ended by a NUL.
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

  // The first declaration of a name stands.
  void declare(bool parameter, Entity::Kind kind, View name, View text);
  Entity* find_parameter(View name);
  bool has_general() const { return general_.size() > 0; }

  // Appends what the reference at `at` stands for to `out`, unless it is to an internal entity: that is left
  // to the caller, in `internal`. Returns false at an error.
  bool resolve(const char* at, const Reference& reference, bool in_attribute, Buffer<char>& out, Entity*& internal);

  // These bracket the reading of an entity's text. `leave` moves an error inside it to the reference.
  bool enter(Entity& entity, const char* at);
  bool leave(Entity& entity, const char* at);
  int depth() const { return depth_; }

  // Appends the normalised value of an attribute.
  bool expand_attribute(View source, Buffer<char>& out);

  // Counts text that the DTD adds to the document.
  bool charge(size_t bytes, const char* at);

  double budget = 0;
  double spent = 0;
  bool keeps_unresolved = true;            // else such a reference is an error
  bool may_be_declared_elsewhere = false;  // in a part of the DTD that is never loaded
  std::string undeclared;                  // the first entity that was kept as written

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
