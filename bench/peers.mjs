// Each peer doing what a template asks. `extractor(template, xml)` returns a function of the document, or throws
// if the peer cannot do that work.
import { createRequire } from 'node:module'
import { XMLParser } from 'fast-xml-parser'
import { XmlDocument, XmlXPath } from 'libxml2-wasm'
import * as txml from 'txml'

export const camaro = createRequire(import.meta.url)('camaro')

/** Compiles a template once, given how the peer finds nodes and values. */
function compile(template, peer) {
  if (typeof template === 'string') return /^(#|$)/.test(template) ? () => template.slice(1) : peer.value(template)
  if (Array.isArray(template)) {
    const [nodes, item] = [peer.nodes(template[0]), compile(template[1] ?? '.', peer)]
    return (node, root) => nodes(node, root).map((each) => item(each, root))
  }
  const fields = Object.entries(template).map(([key, value]) => [key, compile(value, peer)])
  return (node, root) => {
    const object = {}
    for (const [key, field] of fields) object[key] = field(node, root)
    return object
  }
}

/** Plain paths, `number(path)` and `boolean(path = "text")` on a parser's own tree. */
function walker({ children, descendants, attribute, text }) {
  function nodes(path) {
    if (!/^\/{0,2}(\.|@?[\w:-]+)(\/@?[\w:-]+)*$/.test(path)) throw new Error('no XPath')
    const steps = path
      .replace(/^\/+/, '')
      .split('/')
      .map((name, index) => {
        if (name === '.') return (node, found) => found.push(node)
        const find = name[0] === '@' ? attribute : index === 0 && path.startsWith('//') ? descendants : children
        const bare = name.replace('@', '')
        return (node, found) => find(node, bare, found)
      })
    return (node, root) => {
      let current = [path[0] === '/' ? root : node]
      for (const step of steps) {
        const found = []
        for (const each of current) step(each, found)
        current = found
      }
      return current
    }
  }
  function value(expression) {
    const [, numeric] = /^number\((.*)\)$/.exec(expression) ?? []
    const [, compared, literal] = /^boolean\((.*) = "(.*)"\)$/.exec(expression) ?? []
    const find = nodes(numeric ?? compared ?? expression)
    if (compared) return (node, root) => find(node, root).some((each) => text(each) === literal)
    return numeric
      ? (node, root) => Number(text(find(node, root)[0] ?? 'NaN'))
      : (node, root) => text(find(node, root)[0] ?? '')
  }
  return { nodes, value }
}

const txmlTree = {
  children(node, name, found) {
    for (const child of node.children) if (child.tagName === name) found.push(child)
  },
  descendants(node, name, found) {
    for (const child of node.children) {
      if (child.tagName === name) found.push(child)
      if (child.children) txmlTree.descendants(child, name, found)
    }
  },
  attribute: (node, name, found) => name in node.attributes && found.push(node.attributes[name]),
  text: (node) => (typeof node === 'string' ? node : node.children.map(txmlTree.text).join('')),
}

const fastXmlParserTree = {
  children: (node, name, found) => node[name] !== undefined && found.push(...[node[name]].flat()),
  descendants(node, name, found) {
    if (typeof node !== 'object') return
    fastXmlParserTree.children(node, name, found)
    for (const key in node) fastXmlParserTree.descendants(node[key], name, found)
  },
  attribute: (node, name, found) => node[`@_${name}`] !== undefined && found.push(node[`@_${name}`]),
  text: (node) => (typeof node === 'string' ? node : (node['#text'] ?? '')),
}

function onTree(tree, parse) {
  return (template) => {
    const extract = compile(template, walker(tree))
    return (xml) => {
      const root = parse(xml)
      return extract(root, root)
    }
  }
}

export function withLibxml2(xml, use) {
  const document = XmlDocument.fromString(xml)
  try {
    return use(document)
  } finally {
    document.dispose()
  }
}

function libxml2(template, xml) {
  const namespaces = Object.fromEntries([...xml.matchAll(/xmlns:([\w-]+)="([^"]*)"/g)].map((match) => match.slice(1)))
  const extract = compile(template, {
    nodes(path) {
      const query = XmlXPath.compile(path, namespaces)
      return (node) => node.find(query)
    },
    value(expression) {
      const query = XmlXPath.compile(
        /^(number|count|sum|boolean)\(/.test(expression) ? expression : `string(${expression})`,
        namespaces,
      )
      return (node) => node.eval(query)
    },
  })
  // It takes the root element for the context of a query on the document.
  return (text) => withLibxml2(text, (document) => extract(document.get('/')))
}

export const fastXmlParser = new XMLParser({ ignoreAttributes: false, parseTagValue: false })
export const parseWithTxml = (xml) => txml.parse(xml, { decodeEntities: true, selfClosingTags: [] })

export const extractors = {
  camaro: (template) => (xml) => camaro.transform(xml, template),
  txml: onTree(txmlTree, (xml) => ({ children: parseWithTxml(xml) })),
  'fast-xml-parser': onTree(fastXmlParserTree, (xml) => fastXmlParser.parse(xml)),
  'libxml2-wasm': libxml2,
}
