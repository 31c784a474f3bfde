// The caller's `onInvalid` and `onError`: what they throw, and what they promise.
import { setTimeout as pause } from 'node:timers/promises'
import { describe, expect, test, vi } from 'vitest'
import { files } from '../../src/files.js'
import { field, records, toCsv, toNdjson } from '../../src/index.js'
import { readShard, split } from '../../src/shards.js'
import { collect, folderOf } from '../support/helpers.js'

const xml = '<r><i/><i>1</i><i>2</i><i/><i/><i>3</i><i/></r>'
const template = ['r/i', field('number(.)', { required: true })]
const failure = new Error('enough')

async function* ofShard(text, list, options) {
  const file = new Blob([text])
  yield* readShard(file, (await split(file, list))[0], list, options)
}

describe.each([records, toCsv, toNdjson, ofShard].map((stream) => [stream.name, stream]))('%s', (_, stream) => {
  test('waits for each promise of onInvalid before it goes on', async () => {
    const events = []
    async function onInvalid({ path }) {
      events.push(`<${path}`)
      await pause(2)
      events.push('>')
    }
    for await (const each of stream(xml, template, { onInvalid })) events.push(String(each).replace(/\D/g, ''))
    expect(events.join('').replace(/\[(\d)\]/g, '$1:')).toMatch(/^<0:>(12<3:|1<3:2|<3:12)><4:>(3<6:|<6:3)>$/)
  })

  test('ends with a rejection of onInvalid, also one that comes while it is paused', async () => {
    const iterator = stream('<r><i>1</i><i/></r>', template, { onInvalid: () => Promise.reject(failure) })
    await iterator.next()
    await pause(5)
    await expect(iterator.next()).rejects.toBe(failure)
  })

  test('is aborted while onInvalid never answers', async () => {
    const controller = new AbortController()
    const onInvalid = () => new Promise(() => setTimeout(() => controller.abort(failure)))
    await expect(collect(stream(xml, template, { onInvalid, signal: controller.signal }))).rejects.toBe(failure)
  })
})

function stop() {
  throw failure
}

test.each([stop, async () => stop()])("an error of onInvalid ends the stream, and is no file's", async (onInvalid) => {
  const onError = vi.fn()
  for (const first of ['<r><i/></r>', '<r><i>1</i><i/></r>']) {
    const source = files(folderOf({ 'a.xml': first, 'b.xml': xml }), { onError })
    for (const stream of [records, toCsv, toNdjson])
      await expect(collect(stream(source, template, { onInvalid }))).rejects.toBe(failure)
  }
  expect([onError.mock.calls, failure.message, failure.file]).toEqual([[], 'enough', undefined])
})

test('a promise of onError is awaited too', async () => {
  const folder = folderOf({ 'a.xml': '<r>', 'b.xml': '<r><i>1</i></r>' })
  const events = []
  const onError = () => pause(2).then(() => events.push('told'))
  for await (const item of records(files(folder, { onError }), template)) events.push(item)
  expect(events).toEqual(['told', 1])
  await expect(collect(records(files(folder, { onError: async () => stop() }), template))).rejects.toBe(failure)
})
