// The other side of cpp/abi.cpp, which documents each function. Booleans cross as 0 and 1.

/** An address in the engine's memory; 0 is null. From 2 GiB up it arrives as a negative number. */
export type Pointer = number

export interface Exports {
  readonly memory: WebAssembly.Memory
  readonly __indirect_function_table: WebAssembly.Table
  _initialize(): void
  stackSave(): Pointer
  stackRestore(top: Pointer): void

  host_slot(): number
  report(): Pointer
  reserve_argument(size: number): Pointer
  describe_fault(): number

  compile_plan(size: number): Pointer
  free_plan(plan: Pointer): void
  set_variable(plan: Pointer, number: number): void

  set_entities(size: number): void
  set_layout(indent: number, omit: number): void
  begin_reading(
    plan: Pointer,
    strict: number,
    whitespace: number,
    maxDepth: number,
    maxBytes: number,
    maxEntityBytes: number,
    expectedBytes: number,
    document: Pointer,
    fragmentOf: Pointer,
  ): void
  reserve_input(size: number): Pointer
  write_wide_input(units: number): number
  feed(size: number, ending: number): number
  finish(): number

  new_document(): Pointer
  free_document(document: Pointer): void
  describe_document(document: Pointer): void
  inspect(node: Pointer, attribute: Pointer, question: number): void
  query(node: Pointer, attribute: Pointer, plan: Pointer, keepsBlanks: number, onlyFirst: number): number
  save(node: Pointer, attribute: Pointer, indent: number, omit: number): void
  set_text(document: Pointer, node: Pointer, attribute: Pointer): void
  set_attribute(document: Pointer, element: Pointer): void
  remove_attribute(document: Pointer, element: Pointer): void
  append_element(document: Pointer, parent: Pointer): void
  append_fragment(document: Pointer, parent: Pointer): void
  remove(document: Pointer, node: Pointer, attribute: Pointer): void
}
