// This sink stands between the scanner and another sink, and adds strict checks, entities and attribute defaults.
// Documents that need none of these never pass through it, and most others do so only near a slow-path trigger.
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

  // If `format`, `survey` or `json` is not null, it receives the tokens instead of the builder.
  void begin(bool strict, bool reference_mode, GivenEntities* given, FormatSink* format, Survey* survey,
             JsonSink* json);

  bool open(OpenElement* element, const Tag& tag);
  bool close(OpenElement* element, const char* tag_end);
  bool text(OpenElement* element, View source);
  bool markup(OpenElement* element, Markup kind, View token);

  // Passes on the buffered text. It must be called before scanning continues with another sink.
  void flush_text(OpenElement* element);

  // Ends a fragment, which has no end tag of its own.
  void end_fragment(OpenElement* element) {
    flush_text(element);
    builder_.finalize_text(element);
  }

  Entities entities;
  AttributeRules rules;
  // This is the DTD from the `dtd` option. It is read at the root's start tag, since any internal subset comes first.
  const char* pending_subset = nullptr;

  bool has_had_root = false;

 private:
  bool expand(Entity& entity, const char* reference);
  bool complete_attributes(View element, Tag& tag);
  void gather_markup(View text);

  bool inlines_dtd() const { return format_ && format_->omits_declarations(); }
  // Formatting keeps entity references if it keeps the DOCTYPE, so their replacement text is checked but not written.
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
  ptrdiff_t entity_floor_ = 0;  // The innermost entity started at this depth.
  // This is the text since the last markup, across entities. It is not decoded when formatting.
  Buffer<char> text_;
  bool text_is_blank_ = true;
  Buffer<TagAttribute> attributes_;
  Buffer<char> values_;
  Buffer<size_t> value_ends_;
  NameSet names_;
};

}  // namespace xmlsift
