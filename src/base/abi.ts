// Generated from cpp/base/contract.hpp and cpp/abi.cpp by npm run build:wasm. They have the comments.

/** An address in the engine's memory; 0 is null. From 2 GiB up it arrives as a negative number. */
export type Pointer = number

/** A boolean, as 0 or 1. */
export type Flag = number

export interface Views {
  readonly bytes: Uint8Array
  readonly words: Int32Array
  readonly numbers: Float64Array
}

export const Instruction = {
  referenceMode: 'P',
  ignoreNamespaces: 'I',
  bindPrefix: 'N',
  variable: 'V',
  documentName: 'd',
  arrayPath: 'A',
  alwaysTrim: 'W',
  verbatim: 'B',
  surveyRecords: 'Y',
  surveyDetail: 'y',
  extract: 'X',
  printSpaces: 'M',
  expression: 'e',
  constant: 'c',
  object: '{',
  list: '[',
  first: '?',
  field: 'f',
  keyed: 'k',
  key: 's',
  tree: 't',
  childPath: 'p',
  probe: 'w',
  nameRoot: 'r',
} as const

export const Purpose = {
  transform: 'T',
  records: 'R',
  select: 'S',
  json: 'J',
  orderedJson: 'O',
  format: 'F',
  document: 'D',
  survey: 'U',
} as const

export const ProbeKind = {
  match: 'm',
  several: 's',
  lostDigits: 'l',
  leadingZero: 'z',
  falseText: 'f',
  keptEntity: 'e',
  joinedText: 'j',
  joinedNodes: 'J',
  badNumber: 'n',
  badDate: 'd',
  badBoolean: 'b',
  repeatedKey: 'k',
} as const

export const SurveyFlag = {
  isAttribute: 1,
  repeats: 2,
  hasText: 4,
  hasOtherThanNumbers: 8,
  isEverEmpty: 16,
  hasTextAfterChild: 32,
  isNested: 64,
  isExpanded: 128,
  hasNonInteger: 256,
  hasNonDecimal: 512,
  hasNonCode: 1024,
  hasNonBoolean: 2048,
  hasNonDate: 4096,
  hasTime: 8192,
} as const

export const SurveyDetail = {
  none: '-',
  valueTypes: 't',
  expandedPaths: 'x',
} as const

export const PlanCost = {
  plainPaths: 0,
  xpathPerNode: 1,
  documentPerNode: 2,
} as const

export const ValueType = {
  string: 0,
  number: 1,
  boolean: 2,
  xsInteger: 3,
  xsDecimal: 4,
  xsBoolean: 5,
  xsDate: 6,
  xsDateTime: 7,
} as const

export const TextPart = {
  csv: 'C',
  json: 'J',
  string: 's',
  checkedString: 'S',
  number: 'n',
  checkedNumber: 'N',
  boolean: 'b',
  declared: 'd',
  givenString: '"',
  givenNumber: '0',
  givenBoolean: '!',
  givenNull: '-',
  givenEmpty: ']',
  object: '{',
  key: ':',
  list: '[',
  first: '?',
  keyed: 'k',
  tree: 't',
  field: 'f',
} as const

export const CsvFlag = {
  escapesFormulas: 1,
  quotesStrings: 2,
  listsAsJson: 4,
  isForCopy: 8,
} as const

export const ColumnRule = {
  plain: '-',
  null: 'n',
  key: 'k',
  timestamp: 't',
} as const

export const Whitespace = {
  automatic: 0,
  preserve: 1,
  drop: 2,
} as const

export const Indent = {
  minified: -1,
  none: -2,
} as const

export const Omit = {
  declaration: 1,
  doctype: 2,
  comments: 4,
  instructions: 8,
} as const

export const LineEnd = {
  lf: 0,
  crlf: 1,
  keep: 2,
} as const

export const EmptyTags = {
  spaced: 0,
  tight: 1,
  expanded: 2,
  keep: 3,
} as const

export const FormatPass = {
  only: 0,
  learning: 1,
  writing: 2,
} as const

export const Ending = {
  more: 0,
  last: 1,
  broken: 2,
} as const

export const Passed = {
  root: 1,
  standalone: 2,
  builtRoot: 4,
  buildingRoot: 8,
  asciiOnly: 16,
} as const

export const HitKey = {
  repairs: 'r',
} as const

export const TextWord = {
  isWide: 1,
  lengthShift: 1,
} as const

export const ExtractEvent = {
  record: 0,
  open: 1,
  close: 2,
} as const

export const ErrorKind = {
  none: 0,
  malformed: 1,
  encoding: 2,
  limit: 3,
  badTemplate: 4,
} as const

export const Verbatim = {
  no: '-',
  joined: 'j',
  inPieces: 'p',
} as const

export const JsonKind = {
  end: 0,
  text: 1,
  object: 2,
  comment: 3,
  instruction: 4,
} as const

export const JsonPlacement = {
  only: 0,
  firstOfMany: 1,
  nextOfMany: 2,
} as const

export const JsonEntry = {
  mask: 3,
  placementShift: 2,
  keyShift: 4,
} as const

export const NodeKind = {
  attribute: 0,
  document: 1,
  element: 2,
  text: 3,
  comment: 4,
  instruction: 5,
} as const

export const Question = {
  name: 0,
  text: 1,
  namespaceUri: 2,
  parent: 3,
  children: 4,
  childNodes: 5,
  firstChild: 6,
  previous: 7,
  next: 8,
  attributes: 9,
  attribute: 10,
  attributeNodes: 11,
  doctypes: 12,
  preservesSpace: 13,
} as const

export const Request = {
  lowerCase: 0,
  upperCase: 1,
  titleCase: 2,
  camelCase: 3,
  snakeCase: 4,
  matches: 5,
  replace: 6,
  tokenize: 7,
  isoDate: 8,
  round: 9,
  parseNumber: 10,
  formatNumber: 11,
  printNumber: 12,
  matchEncoding: 13,
  losesDigits: 14,
  fileName: 15,
  hasBom: 16,
  outOfMemory: 17,
  resultTooLong: 18,
} as const

export const EncodingMatch = {
  agrees: 0,
  ascii: 1,
  mislabels: 2,
  differs: 3,
} as const

export interface PrintOptions {
  readonly indent: number
  readonly omit: number
  readonly lineEnd: number
  readonly emptyTags: number
  readonly printWidth: number
  readonly pass: number
  readonly longSize: number
  readonly usesTabs: Flag
  readonly keepsBlankLines: Flag
  readonly keepsLineComments: Flag
  readonly preserved: Pointer
}

export function storePrintOptions(memory: Views, at: Pointer, value: PrintOptions): void {
  memory.words[(at >>> 2) + 0] = value.indent
  memory.words[(at >>> 2) + 1] = value.omit
  memory.words[(at >>> 2) + 2] = value.lineEnd
  memory.words[(at >>> 2) + 3] = value.emptyTags
  memory.words[(at >>> 2) + 4] = value.printWidth
  memory.words[(at >>> 2) + 5] = value.pass
  memory.words[(at >>> 2) + 6] = value.longSize
  memory.bytes[(at >>> 0) + 28] = value.usesTabs
  memory.bytes[(at >>> 0) + 29] = value.keepsBlankLines
  memory.bytes[(at >>> 0) + 30] = value.keepsLineComments
  memory.words[(at >>> 2) + 8] = value.preserved
}

export interface ReadOptions {
  readonly plan: Pointer
  readonly document: Pointer
  readonly fragmentOf: Pointer
  readonly fragmentBefore: Pointer
  readonly entities: Pointer
  readonly dtd: Pointer
  readonly skipsDtd: Flag
  readonly replacesInvalid: Flag
  readonly isEmbedded: Flag
  readonly strict: Flag
  readonly recovers: Flag
  readonly whitespace: number
  readonly maxDepth: number
  readonly maxBytes: number
  readonly maxEntityBytes: number
  readonly expectedBytes: number
  readonly print: Pointer
}

export function storeReadOptions(memory: Views, at: Pointer, value: ReadOptions): void {
  memory.words[(at >>> 2) + 0] = value.plan
  memory.words[(at >>> 2) + 1] = value.document
  memory.words[(at >>> 2) + 2] = value.fragmentOf
  memory.words[(at >>> 2) + 3] = value.fragmentBefore
  memory.words[(at >>> 2) + 4] = value.entities
  memory.words[(at >>> 2) + 5] = value.dtd
  memory.bytes[(at >>> 0) + 24] = value.skipsDtd
  memory.bytes[(at >>> 0) + 25] = value.replacesInvalid
  memory.bytes[(at >>> 0) + 26] = value.isEmbedded
  memory.bytes[(at >>> 0) + 27] = value.strict
  memory.bytes[(at >>> 0) + 28] = value.recovers
  memory.words[(at >>> 2) + 8] = value.whitespace
  memory.words[(at >>> 2) + 9] = value.maxDepth
  memory.numbers[(at >>> 3) + 5] = value.maxBytes
  memory.numbers[(at >>> 3) + 6] = value.maxEntityBytes
  memory.numbers[(at >>> 3) + 7] = value.expectedBytes
  memory.words[(at >>> 2) + 16] = value.print
}

export interface ResumeOptions {
  readonly offset: number
  readonly line: number
  readonly column: number
  readonly entityBytes: number
  readonly passed: number
}

export function storeResumeOptions(memory: Views, at: Pointer, value: ResumeOptions): void {
  memory.numbers[(at >>> 3) + 0] = value.offset
  memory.numbers[(at >>> 3) + 1] = value.line
  memory.numbers[(at >>> 3) + 2] = value.column
  memory.numbers[(at >>> 3) + 3] = value.entityBytes
  memory.words[(at >>> 2) + 8] = value.passed
}

export interface Report {
  readonly words: Pointer
  readonly wordsEnd: Pointer
  readonly numbers: Pointer
  readonly numbersEnd: Pointer
  readonly ascii: Pointer
  readonly asciiEnd: Pointer
  readonly wide: Pointer
  readonly wideEnd: Pointer
  readonly records: number
  readonly text: Pointer
  readonly textEnd: Pointer
  readonly written: number
  readonly guarded: number
  readonly probeHits: Pointer
  readonly probeHitsEnd: Pointer
}

export function loadReport(memory: Views, at: Pointer): Report {
  return {
    words: memory.words[(at >>> 2) + 0],
    wordsEnd: memory.words[(at >>> 2) + 1],
    numbers: memory.words[(at >>> 2) + 2],
    numbersEnd: memory.words[(at >>> 2) + 3],
    ascii: memory.words[(at >>> 2) + 4],
    asciiEnd: memory.words[(at >>> 2) + 5],
    wide: memory.words[(at >>> 2) + 6],
    wideEnd: memory.words[(at >>> 2) + 7],
    records: memory.words[(at >>> 2) + 8],
    text: memory.words[(at >>> 2) + 9],
    textEnd: memory.words[(at >>> 2) + 10],
    written: memory.words[(at >>> 2) + 11],
    guarded: memory.words[(at >>> 2) + 12],
    probeHits: memory.words[(at >>> 2) + 13],
    probeHitsEnd: memory.words[(at >>> 2) + 14],
  }
}

export interface Exports {
  readonly memory: WebAssembly.Memory
  _initialize(): void
  stackSave(): Pointer
  stackRestore(top: Pointer): void

  report(): Pointer
  reserve_argument(size: number): Pointer
  describe_error(): number
  compile_plan(size: number): Pointer
  growth(plan: Pointer): number
  cost(plan: Pointer): number
  counts_records(plan: Pointer): Flag
  enable_probes(plan: Pointer): void
  free_plan(plan: Pointer): void
  set_variable(plan: Pointer, number: number): void
  set_entities(size: number): Pointer
  set_dtd(size: number): Pointer
  clear_given_documents(): void
  add_given_document(document: Pointer): void
  set_preserved(size: number): Pointer
  read_options(): Pointer
  print_options(): Pointer
  begin_reading(): void
  reserve_input(size: number): Pointer
  write_wide_input(units: number): number
  write_utf16_input(size: number, isBigEndian: Flag, replaces: Flag): number
  widen_input(size: number, isLatin1: Flag): number
  feed(size: number, ending: number): Flag
  finish(): Flag
  write_formatted(): Flag
  begin_json(isOrdered: Flag, indent: number, namesFile: Flag): void
  write_json(): Flag
  begin_text(size: number): void
  write_text(): void
  write_boundary(): Flag
  has_repaired(): Flag
  report_repairs(): Flag
  entity_bytes(): number
  resume_options(): Pointer
  resume(): Flag
  set_open_line(depth: number, line: number): void
  new_document(): Pointer
  free_document(document: Pointer): void
  describe_document(document: Pointer): void
  inspect(document: Pointer, node: Pointer, attribute: Pointer, question: number): void
  query(document: Pointer, node: Pointer, attribute: Pointer, plan: Pointer, keepsBlanks: Flag, onlyFirst: Flag): Flag
  save(document: Pointer, node: Pointer, attribute: Pointer, whitespace: number): void
  set_text(document: Pointer, node: Pointer, attribute: Pointer): void
  set_attribute(document: Pointer, element: Pointer): void
  remove_attribute(document: Pointer, element: Pointer): void
  rename(document: Pointer, node: Pointer, attribute: Pointer): void
  insert_element(document: Pointer, parent: Pointer, next: Pointer): void
  insert_fragment(document: Pointer, parent: Pointer, next: Pointer): Flag
  set_text_before(document: Pointer, parent: Pointer, next: Pointer, holdsText: Flag): void
  set_space_before(document: Pointer, parent: Pointer, next: Pointer): void
  remove(document: Pointer, node: Pointer, attribute: Pointer): void
}
