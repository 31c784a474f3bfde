import * as xmlsift from 'xmlsift'
import * as camaro from 'xmlsift/camaro'
import smoke from './smoke.cjs'

export default { fetch: async () => Response.json(await smoke(xmlsift, camaro)) }
