import * as xmlsift from 'xmlsift'
import * as camaro from 'xmlsift/camaro'
import xml2js from 'xmlsift/xml2js'
import smoke from './smoke.cjs'

export default { fetch: async () => Response.json(await smoke(xmlsift, camaro, xml2js)) }
