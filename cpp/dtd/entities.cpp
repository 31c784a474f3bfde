#include "dtd/entities.hpp"

#include "base/error.hpp"
#include "base/host.hpp"
#include "base/text.hpp"
#include "scan/strict.hpp"

namespace xmlsift {
namespace {

Entity* find_in(NameTable<Entity*>& table, View name) {
  auto* entry = table.find(name);
  return entry ? entry->value : nullptr;
}

void add_to(NameTable<Entity*>& table, Arena& arena, Entity::Kind kind, View name, View text) {
  if (table.find(name)) return;
  Entity* entity = arena.make<Entity>(Entity{kind, arena.copy(name), arena.copy(text)});
  table.add(entity->name, entity);
}

}  // namespace

void GivenEntities::assign(View table) {
  arena_.clear();
  entities_.clear();
  for (const char* at = table.data(); at < table.end();) {
    View name = view_of(at);
    View text = view_of(name.end() + 1);
    add_to(entities_, arena_, Entity::Kind::given, name, text);
    at = text.end() + 1;
  }
}

Entity* GivenEntities::find(View name) { return find_in(entities_, name); }

void Entities::reset(bool strict, GivenEntities* given) {
  forget_declarations();
  given_ = given;
  strict_ = strict;
  spent = 0;
  depth_ = 0;
  undeclared.clear();
}

void Entities::forget_declarations() {
  arena_.clear();
  general_.clear();
  parameters_.clear();
  may_be_declared_elsewhere = false;
}

void Entities::declare(bool parameter, Entity::Kind kind, View name, View text) {
  add_to(parameter ? parameters_ : general_, arena_, kind, name, text);
}

Entity* Entities::find_parameter(View name) { return find_in(parameters_, name); }

bool Entities::resolve(const char* at, const Reference& reference, bool in_attribute, Buffer<char>& out,
                       Entity*& internal) {
  internal = nullptr;
  if (strict_ && !strict::check_reference(at, reference)) return false;
  if (reference.kind == Reference::Kind::character) {
    out.commit(write_character(reference.code, out.reserve(4)));
    return true;
  }
  if (reference.kind == Reference::Kind::entity) {
    Entity* entity = find_in(general_, reference.name);
    if (entity && entity->kind == Entity::Kind::internal) {
      internal = entity;
      return true;
    }
    if (strict_ && entity && (in_attribute || entity->kind == Entity::Kind::unparsed))
      return malformed(at, {"the external entity &", excerpt(reference.name), "; cannot be used here"});
    if (Entity* given = given_ ? given_->find(reference.name) : nullptr) {
      out.append(given->text);
      return true;
    }
    if (strict_ && !entity && !may_be_declared_elsewhere)
      return malformed(at, {"the entity &", excerpt(reference.name), "; is not declared"},
                       "use entities: 'html' if it is HTML's, or give its text in the entities option");
    if (!keeps_unresolved)
      return malformed(
          at, {"the entity &", excerpt(reference.name), entity ? View("; is external") : View("; is not declared")});
    if (undeclared.empty()) undeclared = excerpt(reference.name);
  }
  if (!keeps_unresolved) return strict::check_reference(at, reference);
  out.push(reference.kind == Reference::Kind::entity ? kKeptAmpersand : '&');
  out.append({at + 1, reference.end});
  return true;
}

// The cost is the entity's size without the references that are charged when they expand. It has a minimum, so that
// entities which expand to nothing cannot take unbounded time.
size_t Entities::cost_of(const Entity& entity) {
  size_t own = entity.text.size();
  const char* end = entity.text.end();
  for (const char* at = entity.text.data(); (at = find_byte(at, end, '&')) < end;) {
    Reference reference = read_reference(at);
    if (reference.kind == Reference::Kind::character || find_in(general_, reference.name))
      own -= reference.end - at - 1;
    at = reference.end;
  }
  return std::max(own, entity.text.size() / 16 + 1);
}

bool Entities::enter(Entity& entity, const char* at) {
  // Expansion recurses, so this bounds the stack.
  constexpr int kMaxEntityDepth = 256;
  if (entity.open) return malformed(at, {"the entity ", excerpt(entity.name), " refers to itself"});
  if (depth_ == kMaxEntityDepth) return fail(ErrorKind::limit, at, {"entities are nested more than 256 deep"});
  if (entity.cost == 0) entity.cost = cost_of(entity);
  if (!charge(entity.cost, at)) return false;
  entity.open = true;
  ++depth_;
  return true;
}

bool Entities::leave(Entity& entity, const char* at) {
  entity.open = false;
  --depth_;
  if (!has_error()) return true;
  current_error.at = at;
  current_error.opened_at = nullptr;
  if (depth_ == 0) current_error.cause = "in the entity " + excerpt(entity.name) + ": " + current_error.cause;
  return false;
}

bool Entities::charge(size_t bytes, const char* at) {
  spent += static_cast<double>(bytes);
  return spent <= budget || fail(ErrorKind::limit, at,
                                 {"the DTD's entities and defaults expand past limits.maxEntityBytes (",
                                  host::format_number(budget), ")"});
}

bool Entities::expand_attribute(View source, Buffer<char>& out) {
  for (const char *at = source.data(), *end = source.end(); at < end;) {
    if (*at == '&') {
      Reference reference = read_reference(at);
      Entity* entity = nullptr;
      if (!resolve(at, reference, true, out, entity)) return false;
      if (entity) {
        if (!enter(*entity, at)) return false;
        expand_attribute(entity->text, out);
        if (!leave(*entity, at)) return false;
      }
      at = reference.end;
      continue;
    }
    if (*at == '<' && strict_) return malformed(at, {"\"<\" in an attribute value"}, "write it as &lt;");
    // Line ends in an entity are already normalised, so a CR there came from a reference and is not part of a CRLF.
    if (*at == '\r' && at[1] == '\n' && depth_ == 0) ++at;
    out.push(is_space(*at) ? ' ' : *at);
    ++at;
  }
  return true;
}

}  // namespace xmlsift
