export { fromHtml, type HtmlOptions } from './html/from-html.js'
