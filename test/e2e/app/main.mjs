import * as xmlsift from 'xmlsift'
import * as camaro from 'xmlsift/camaro'
import xml2js from 'xmlsift/xml2js'
import smoke from './smoke.cjs'

let workers = 0
globalThis.process?.on('worker', () => workers++)
smoke(xmlsift, camaro, xml2js).then((result) => console.log(JSON.stringify({ result, pooled: workers > 0 })))
