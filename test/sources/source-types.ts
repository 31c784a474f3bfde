// This file is only compiled, once with the DOM's types and once with Node's.
import { explain, prettyPrint, records, toCsv, toJson, transform, transformSync } from '../../dist/node/index.mjs'

export async function handle(request: Request, response: Response, blob: Blob): Promise<string[]> {
  const ids: string[] = await transform(request, ['r/i'], { limits: { maxBytes: 1 } })
  for await (const id of records(request.body, ['r/i'], { limits: { maxTotalBytes: 1 } })) ids.push(id)
  for await (const text of toCsv(response, ['r/i'])) ids.push(text)
  await Promise.all([toJson(blob), prettyPrint(blob.stream()), explain(new ReadableStream<string>(), 'r')])

  // @ts-expect-error A promise has to be awaited first.
  await transform(fetch('/'), 'r')
  // @ts-expect-error Numbers are not chunks.
  await transform(new ReadableStream<number>(), 'r')
  // @ts-expect-error A synchronous function cannot wait for a body.
  transformSync(request, 'r')
  return ids
}
