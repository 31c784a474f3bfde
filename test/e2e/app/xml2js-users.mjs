// Prints what three packages that depend on xml2js, and a program that imports it, make of their inputs.
import { generateKeyPairSync } from 'node:crypto'
import { SAML } from '@node-saml/node-saml'
import parseFont from 'parse-bmfont-xml'
import FeedParser from 'rss-parser'
import xml2js, { parseStringPromise } from 'xml2js'
import { stripPrefix } from 'xml2js/lib/processors.js'

// rss-parser turns XHTML content back into text with `Builder`.
const feed = `<feed xmlns="http://www.w3.org/2005/Atom"><title>Tea &amp; cups</title><entry><title>Café</title>
  <content type="xhtml"><div><p class="lead">One <b>cup</b></p></div></content></entry></feed>
  <!-- cached -- 5 s --><script defer></script>Served from cache`

// node-saml writes the status of a refused login with `Builder`.
const refusal = `<p:Response xmlns:p="urn:oasis:names:tc:SAML:2.0:protocol" ID="_1" Version="2.0"><p:Status>
  <p:StatusCode Value="urn:oasis:names:tc:SAML:2.0:status:Responder"/><p:StatusMessage>No &lt;user></p:StatusMessage>
  </p:Status></p:Response>`
const idpCert = generateKeyPairSync('rsa', { modulusLength: 2048 }).publicKey.export({ type: 'spki', format: 'pem' })
const saml = new SAML({ callbackUrl: 'urn:app', issuer: 'app', idpCert, wantAuthnResponseSigned: false })

const font = `<font><info face="Sans" size="32"/><common lineHeight="36"/><pages><page id="0" file="sans.png"/></pages>
  <chars count="1"><char id="65" x="2" y="3"/></chars></font>`

const results = {
  feed: await new FeedParser().parseString(feed),
  login: await saml
    .validatePostResponseAsync({ SAMLResponse: btoa(refusal) })
    .catch(({ message, xmlStatus }) => ({ message, xmlStatus })),
  font: parseFont(font),
  own: new xml2js.Builder().buildObject(await parseStringPromise('<s:a>1</s:a>', { tagNameProcessors: [stripPrefix] })),
}
console.log(JSON.stringify(results))
