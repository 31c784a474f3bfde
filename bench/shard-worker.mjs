// Reads the shards that its parent sends into CSV parts, and answers with receipts. Its file calls are synchronous,
// so that one process is one core.
import { closeSync, openSync, readSync, rmSync, statSync, writeSync } from 'node:fs'
import { readShard } from 'xmlsift/shards'

const buffer = Buffer.alloc(2 ** 18)

process.on('message', async ({ path, shard, template, part }) => {
  rmSync(part, { force: true })
  const [input, output] = [openSync(path), openSync(part, 'wx')]
  let bytesRead = 0
  function* read(start, end) {
    bytesRead += end - start
    for (let at = start; at < end; at += buffer.length)
      yield buffer.subarray(0, readSync(input, buffer, 0, Math.min(buffer.length, end - at), at))
  }
  const reading = readShard({ size: statSync(path).size, read }, shard, template, { format: 'csv' })
  for await (const text of reading) writeSync(output, text)
  for (const descriptor of [input, output]) closeSync(descriptor)
  process.send({ receipt: reading.receipt, bytesRead })
})
process.send('ready')
