// Stands between the scanner and the builder when there is more to do than build: strict checks, entities,
// attribute defaults. Other documents never pass through it, and these only where they have to.
#pragma once

#include "dtd/attribute_rules.hpp"
#include "dtd/entities.hpp"
#include "json/json_sink.hpp"
#include "read/format_sink.hpp"
#include "read/window.hpp"
#include "survey/survey.hpp"
#include "tree/builder.hpp"

namespace xmlsift {

class SlowPathSink {
 public:
  static constexpr bool kSeesAllText = true;
  static constexpr bool kChecksDeclaration = true;

  SlowPathSink(Builder& builder, OpenElements& open, const Window& window)
      : builder_(builder), open_(open), window_(window) {}

  // With `format`, `survey` or `json`, that gets the tokens instead of the builder.
  void begin(bool strict, bool reference_mode, GivenEntities* given, FormatSink* format, Survey* survey,
             JsonSink* json);

  bool open(OpenElement* element, const Tag& tag);
  bool close(OpenElement* element, const char* tag_end);
  bool text(OpenElement* element, View source);
  bool markup(OpenElement* element, Markup kind, View token);

  // Before another sink goes on.
  void flush_text(OpenElement* element);

  // Ends content that has no end tag of its own.
  void end_fragment(OpenElement* element) {
    flush_text(element);
    builder_.finalize_text(element);
  }

  Entities entities;
  AttributeRules rules;
  // The supplied DTD. It waits for the root, since any internal subset comes first.
  const char* pending_subset = nullptr;

  bool has_had_root = false;

 private:
  bool expand(Entity& entity, const char* reference);
  bool complete_attributes(View element, Tag& tag);
  void gather_markup(View text);

  bool inlines_dtd() const { return format_ && format_->omits_declarations(); }
  // A formatted document with its DOCTYPE keeps its references, so what they expand to is only checked.
  bool suppresses_output() const { return entities.depth() > 0 && !inlines_dtd(); }
  Decoding line_ends() const { return entities.depth() == 0 ? Decoding::line_ends : Decoding::none; }

  Builder& builder_;
  OpenElements& open_;
  const Window& window_;
  FormatSink* format_ = nullptr;
  Survey* survey_ = nullptr;
  JsonSink* json_ = nullptr;
  bool strict_ = false;
  bool reference_mode_ = false;
  ptrdiff_t entity_floor_ = 0;  // the depth at which the innermost entity started
  Buffer<char> text_;           // since the last markup, across entities; not decoded for `format_`
  bool text_is_blank_ = true;
  Buffer<TagAttribute> attributes_;
  Buffer<char> values_;
  Buffer<size_t> value_ends_;
  NameSet names_;
};

}  // namespace xmlsift
