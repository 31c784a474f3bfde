// The pool under a real server's traffic: sixteen clients that post without a pause, and one that pings.
import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { connect } from 'node:net'
import { fileURLToPath } from 'node:url'
import { hotelBytes, hotels } from './documents.mjs'
import { size, time } from './format.mjs'
import { median } from './measure.mjs'

const ANSWER = Buffer.alloc(4096)
// Two processes that run the same code can differ by a tenth for as long as they live, so there are several pairs.
const ROUNDS = { pairs: 4, warming: 2, counted: 8, ms: 300 }

async function startServer(env) {
  const script = fileURLToPath(new URL('server.mjs', import.meta.url))
  const child = spawn(process.execPath, [script], {
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  return { child, port: Number(await once(child.stdout, 'data')) }
}

/** Sends `request` again and again until `end`, on a bare socket, to leave the cores to the server. */
function client(port, request, end, pauseMs) {
  const waits = []
  let start
  function send() {
    start = performance.now()
    if (start < end) socket.write(request)
    else socket.destroy()
  }
  function callback(_, answer) {
    assert.equal(answer.latin1Slice(0, 12), 'HTTP/1.1 200')
    waits.push(performance.now() - start)
    if (pauseMs) setTimeout(send, pauseMs)
    else send()
  }
  const socket = connect({ port, host: '127.0.0.1', noDelay: true, onread: { buffer: ANSWER, callback } }, send)
  return once(socket, 'close').then(() => waits)
}

async function underLoad(port, path, body, ms) {
  const head = (line, length) => Buffer.from(`${line} HTTP/1.1\r\nhost: bench\r\ncontent-length: ${length}\r\n\r\n`)
  const post = Buffer.concat([head(`POST ${path}`, body.length), body])
  const [start, usage] = [performance.now(), process.cpuUsage()]
  const [pings, ...posts] = await Promise.all([
    client(port, head('GET /ping', 0), start + ms, 2),
    ...Array.from({ length: 16 }, () => client(port, post, start + ms)),
  ])
  const [elapsed, { user, system }] = [performance.now() - start, process.cpuUsage(usage)]
  return { rate: (posts.flat().length * 1000) / elapsed, pings, clientCores: (user + system) / 1000 / elapsed }
}

/** The counted rounds of a new pair of servers, each as `[with the pool, without]`, for each of `loads`. */
async function roundsOfPair(loads) {
  const servers = [await startServer(), await startServer({ XMLSIFT_THREADS: '0' })]
  try {
    const results = []
    for (const { path, body } of loads) {
      const rounds = Array.from({ length: ROUNDS.warming + ROUNDS.counted }, () => [])
      for (const [index, round] of rounds.entries())
        for (const side of index % 2 ? [1, 0] : [0, 1])
          round[side] = await underLoad(servers[side].port, path, body, ROUNDS.ms)
      results.push(rounds.slice(ROUNDS.warming))
    }
    return results
  } finally {
    for (const { child } of servers) child.kill()
  }
}

function rowOf({ path, body }, rounds) {
  const rate = (side) => Math.round(median(rounds.map((round) => round[side].rate))).toLocaleString('en')
  const slowPing = (side) => {
    const pings = rounds.flatMap((round) => round[side].pings).sort((a, b) => a - b)
    return time(pings[Math.floor(pings.length * 0.99)])
  }
  const gain = `${median(rounds.map(([pooled, alone]) => pooled.rate / alone.rate)).toFixed(2)}x`
  const clients = median(rounds.map(([pooled]) => pooled.clientCores)).toFixed(2)
  return [`${size(body.length)}, ${path.slice(1)}`, rate(0), rate(1), gain, slowPing(0), slowPing(1), clients]
}

export async function traffic() {
  const bodies = [Buffer.from(hotels(1)), Buffer.from(hotels(50)), hotelBytes(1.5e6)]
  const loads = ['/plain', '/costly'].flatMap((path) => bodies.map((body) => ({ path, body })))
  const pairs = []
  while (pairs.length < ROUNDS.pairs) pairs.push(await roundsOfPair(loads))
  const rows = loads.map((load, index) =>
    rowOf(
      load,
      pairs.flatMap((pair) => pair[index]),
    ),
  )
  return [
    ['Body and template', 'Requests a second', 'No pool', 'Gain', 'Slow ping', 'No pool', "Clients' cores"],
    ...rows,
  ]
}
