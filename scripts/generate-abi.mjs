// Prints src/base/abi.ts: the enums and structures of cpp/base/contract.hpp, and the exports of cpp/abi.cpp,
// from the syntax trees that the compiler gives. Its arguments are the compiler's flags.
import { execFileSync } from 'node:child_process'

/** The declarations in `file` whose names contain `filter`. */
function declarations(file, filter) {
  const dump = ['-fsyntax-only', '-Xclang', '-ast-dump=json', '-Xclang']
  const args = [...process.argv.slice(2), ...dump, `-ast-dump-filter=${filter}`, '-x', 'c++', '-w', file]
  const text = execFileSync('em++', args, { encoding: 'utf8', maxBuffer: 2 ** 28 })
  return JSON.parse(`[${text.replace(/^Dumping .*\n/gm, '').replace(/^}\s*{$/gm, '},{')}]`)
}

const childrenOf = (node, kind) => node.inner?.filter((child) => child.kind === kind) ?? []
const camelCase = (name) => name.replace(/_(.)/g, (_, letter) => letter.toUpperCase())

function writeEnum(node) {
  let value = -1
  const members = childrenOf(node, 'EnumConstantDecl').map((member) => {
    value = Number(childrenOf(member, 'ConstantExpr')[0]?.value ?? value + 1)
    // The members of a plain enum start with its name: Omit's kOmitComments.
    const name = camelCase(member.name.replace(`k${node.name}`, '')).replace(/^./, (first) => first.toLowerCase())
    const literal = node.fixedUnderlyingType.qualType === 'char' ? JSON.stringify(String.fromCharCode(value)) : value
    return `${name}: ${literal},\n`
  })
  return `export const ${node.name} = {\n${members.join('')}} as const\n`
}

const contract = declarations('cpp/base/contract.hpp', 'xmlsift')[0]
const enums = childrenOf(contract, 'EnumDecl')
const structures = childrenOf(contract, 'CXXRecordDecl').filter((node) => node.completeDefinition)

/** How a C++ type crosses: its TypeScript type, its size, and the view of memory that holds it. */
function crossing(type) {
  if (type.endsWith('*')) return { type: 'Pointer', size: 4, view: 'words' }
  if (type === 'bool') return { type: 'Flag', size: 1, view: 'bytes' }
  if (type === 'double') return { type: 'number', size: 8, view: 'numbers' }
  if (/^(int|u?int32_t|size_t)$/.test(type) || enums.some(({ name }) => type === `xmlsift::${name}`))
    return { type: 'number', size: 4, view: 'words' }
  if (type === 'void') return { type }
  throw new Error(`the type ${type} cannot cross the ABI`)
}

function writeStructure(node) {
  let offset = 0
  const fields = childrenOf(node, 'FieldDecl').map((field) => {
    const { type, size, view } = crossing(field.type.qualType)
    const index = Math.ceil(offset / size)
    offset = (index + 1) * size
    const place = `memory.${view}[(at >>> ${Math.log2(size)}) + ${index}]`
    return { name: camelCase(field.name), type, place }
  })
  const each = (write) => fields.map(write).join('\n')
  const type = `export interface ${node.name} {
    ${each(({ name, type }) => `readonly ${name}: ${type}`)}\n}\n`
  // Options go into the engine, and all else comes out of it.
  return node.name.endsWith('Options')
    ? `${type}\nexport function store${node.name}(memory: Views, at: Pointer, value: ${node.name}): void {
        ${each(({ name, place }) => `${place} = value.${name}`)}\n}\n`
    : `${type}\nexport function load${node.name}(memory: Views, at: Pointer): ${node.name} {
        return {\n${each(({ name, place }) => `${name}: ${place},`)}\n}\n}\n`
}

function writeExport(node) {
  const parameters = childrenOf(node, 'ParmVarDecl').map(
    ({ name, type }) => `${camelCase(name)}: ${crossing(type.qualType).type}`,
  )
  const result = crossing(node.type.qualType.split(' -> ')[1]).type
  return `${node.name.slice('abi_'.length)}(${parameters.join(', ')}): ${result}\n`
}

console.log(`// Generated from cpp/base/contract.hpp and cpp/abi.cpp by npm run build:wasm. They have the comments.

/** An address in the engine's memory; 0 is null. From 2 GiB up it arrives as a negative number. */
export type Pointer = number

/** A boolean, as 0 or 1. */
export type Flag = number

export interface Views {
  readonly bytes: Uint8Array
  readonly words: Int32Array
  readonly numbers: Float64Array
}

${enums.map(writeEnum).join('\n')}
${structures.map(writeStructure).join('\n')}
export interface Exports {
  readonly memory: WebAssembly.Memory
  _initialize(): void
  stackSave(): Pointer
  stackRestore(top: Pointer): void

  ${declarations('cpp/abi.cpp', 'abi_')
    .filter(({ kind, name }) => kind === 'FunctionDecl' && name.startsWith('abi_'))
    .map(writeExport)
    .join('')}
}`)
