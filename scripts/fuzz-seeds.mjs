// Writes the fuzzer's first inputs, in the form that cpp/fuzz/target.cpp describes, into the given folder.
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

const documents = [
  '<a k="1">\n <b>2.5</b> <b k=\'x"y\'>t<!--c-->u<![CDATA[ v]]></b>\n <c><a><b>-3e1</b></a><?p d?></c>\n</a>',
  '<?xml version="1.0"?>\r\n<p:a xmlns:p="u" xmlns="d" p:k="é"><b xml:space="preserve"> <q:b xmlns:q="u"/>&#x1F4E6;&lt;</b></p:a>',
  `<!DOCTYPE a SYSTEM "s" [<!ENTITY % q "<!ENTITY e '<b>&f;</b> '>">%q;<!ENTITY f "x&#13;"><!ELEMENT a (b,(c|a)+)?>
<!ATTLIST b k NMTOKENS " 1  2 " j (x|y) #IMPLIED>]><a j="&f;">&e;&e;<b k=" 3 "/></a>`,
  `<a><c>${'<!-- long -->'.replace('long', 'long\r\n'.repeat(50))}<![CDATA[${'é]'.repeat(100)}]]></c><b>1</b></a>`,
]
const queries = [
  ['//b', 'concat(., @k, name(..), position())'],
  ['a/b[2] | //c', 'number(.) + count(.//node())'],
  ['//*[@k]', 'raw()'],
  ['*:a/p:*', 'string-join(../*/text() | //@*, "-")'],
  ['//b', 'concat(../c, count(preceding-sibling::b), following-sibling::*[2])'],
  ['//*', 'string-join(//b[@k = current()/@k][1] | ancestor::a/c, ",", serialize(parse-xml(outer-xml())))'],
  ['a', 'boolean(b = "2.5")'],
]

const subset = `<!ENTITY % t "CDATA"><!ENTITY % i "INCLUDE"><![%i;[<!ENTITY e "%t;">]]><![IGNORE[ ]]><!ATTLIST a k %t; '1'>`

const folder = process.argv[2]
mkdirSync(folder, { recursive: true })
writeFileSync(join(folder, 'seed-dtd'), Buffer.concat([Uint8Array.of(5, 128), Buffer.from(`\n${subset}\n<a>&e;</a>`)]))
// For toJson's jobs the two lines are a script of edits, and their text.
for (const [index, document] of documents.entries())
  for (const text of ['x<![CDATA[y]]> <p:b/>', 'preserve'])
    writeFileSync(
      join(folder, `seed-edits-${index}-${text.length}`),
      `\x05\x00Ab8CcaD!9Ea0Fd9Gcb@b0Ae1\n${text}\n${document}`,
    )
// The formatter takes its layout from the second byte, whose upper bits turn on keepLineComments and preserve.
const commented =
  '<!--t--> <!--u-->\n<r> <!--v-->\n <a><c/></a><!--w-->\r\n\n <!--x--><?p?>\n <b>1<c/></b> <!--y-->\n</r> <!--z-->'
for (const layout of [16, 24, 28, 48, 56, 112, 120])
  writeFileSync(join(folder, `seed-layout-${layout}`), `\x07${String.fromCharCode(layout)}\n\n${commented}`)
// An input of odd size is read with `recover`, so each kind of job gets broken markup in both sizes.
const broken = 'Oops <b/>\n<?xml version="1.0"?><a k=1 j><b>I <3\0 &am</u>p;<c k= j="<"l=x/><br>é</b><? x</a></a> < '
for (let kind = 0; kind < 8; kind++)
  for (const end of ['', '.'])
    writeFileSync(
      join(folder, `seed-broken-${kind}${end.length}`),
      `${String.fromCharCode(kind)}\0//b\n.\n${broken}${end}`,
    )
let count = 0
for (const document of documents)
  for (let kind = 0; kind < 8; kind++)
    for (const [path, expression] of kind < 5 ? queries : queries.slice(0, 2)) {
      const head = Uint8Array.of(kind | ((count % 7) << 3), count % 31)
      writeFileSync(
        join(folder, `seed-${count++}`),
        Buffer.concat([head, Buffer.from(`${path}\n${expression}\n${document}`)]),
      )
    }
