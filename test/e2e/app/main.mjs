import * as xmlsift from 'xmlsift'
import * as camaro from 'xmlsift/camaro'
import smoke from './smoke.cjs'

let workers = 0
globalThis.process?.on('worker', () => workers++)
smoke(xmlsift, camaro).then((result) => console.log(JSON.stringify({ result, pooled: workers > 0 })))
