import { createServer } from 'node:net'

export function freePort() {
  return new Promise((resolve) => {
    const server = createServer().listen(0, '127.0.0.1', () => {
      const { port } = server.address()
      server.close(() => resolve(port))
    })
  })
}

/** The command that writes `name.crt` and `name.key`, by default for the host `localhost`. */
export const selfSigned = (name, commonName = 'localhost', altName = 'DNS:localhost') => [
  ...`openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=${commonName} -addext subjectAltName=${altName}`.split(' '),
  ...['-out', `${name}.crt`, '-keyout', `${name}.key`],
]
