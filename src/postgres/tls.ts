// Translates libpq's TLS parameters into options of node:tls.

import { X509Certificate } from 'node:crypto'
import { existsSync, readFileSync } from 'node:fs'
import { isIP } from 'node:net'
import { homedir } from 'node:os'
import { join } from 'node:path'
import { type ConnectionOptions, checkServerIdentity, type PeerCertificate, type SecureVersion } from 'node:tls'
import { isWindows } from '../sources/windows-paths.js'
import type { Parameters } from './parameters.js'

/** Reads a PEM file. One that the user names must exist; the default in libpq's folder is optional. */
function pem(named: string | undefined, defaultName: string): Buffer | undefined {
  const folder = isWindows() ? `${process.env.APPDATA}/postgresql` : join(homedir(), '.postgresql')
  const path = named ?? join(folder, defaultName)
  return named !== 'system' && (named || existsSync(path)) ? readFileSync(path) : undefined
}

function modeOf({ sslmode, requiressl, sslrootcert, sslnegotiation, channel_binding }: Parameters): string {
  const isDemanded =
    requiressl === '1' || sslrootcert === 'system' || sslnegotiation === 'direct' || channel_binding === 'require'
  const mode = sslmode ?? 'prefer'
  return isDemanded && /prefer|allow/.test(mode) ? 'require' : mode
}

/** Unlike Node, libpq also finds an IP address among the DNS names, and in the common name if no address is listed. */
function checkName(host: string, certificate: PeerCertificate): Error | undefined {
  if (isIP(host)) {
    const names = new X509Certificate(certificate.raw)
    const subject = names.subjectAltName?.includes('IP Address:') ? 'never' : 'always'
    if (names.checkIP(host) || names.checkHost(host, { subject, wildcards: false })) return undefined
  }
  return checkServerIdentity(host, certificate)
}

const versionOf = (name: string | undefined): SecureVersion | undefined =>
  name?.replace(/^tlsv/i, 'TLSv') as SecureVersion | undefined

function tlsFor(parameters: Parameters, mode: string, host: string): ConnectionOptions {
  const { sslrootcert, sslcertmode, uselibpqcompat } = parameters
  const ca = pem(sslrootcert, 'root.crt')
  const isLenient = /prefer|allow/.test(mode) || (mode === 'require' && uselibpqcompat === 'true')
  // Without the user's own CA the host name must match, since anyone can get a certificate from a public one.
  const checksName = mode === 'verify-full' || !ca
  return {
    ca,
    // The name is passed explicitly, because with hostaddr pg knows only the address.
    servername: isIP(host) || parameters.sslsni === '0' ? undefined : host,
    crl: pem(parameters.sslcrl, 'root.crl'),
    cert: sslcertmode === 'disable' ? undefined : pem(parameters.sslcert, 'postgresql.crt'),
    key: pem(parameters.sslkey, 'postgresql.key'),
    passphrase: parameters.sslpassword,
    minVersion: versionOf(parameters.ssl_min_protocol_version),
    maxVersion: versionOf(parameters.ssl_max_protocol_version),
    rejectUnauthorized: mode !== 'no-verify' && (ca !== undefined || !isLenient),
    // The name that Node passes is not used: before pg 8.17 it is "localhost" for any IP address.
    checkServerIdentity: (_name, certificate) => (checksName ? checkName(host, certificate) : undefined),
  }
}

/** Returns the TLS options to try, in order, with `false` for no TLS. The certificate is checked against `host`. */
export function tlsAttempts(parameters: Parameters, host: string): (ConnectionOptions | false)[] {
  const mode = modeOf(parameters)
  if (mode === 'disable' || (parameters.hostaddr ?? host).startsWith('/')) return [false]
  const tls = tlsFor(parameters, mode, host)
  return mode === 'prefer' ? [tls, false] : mode === 'allow' ? [false, tls] : [tls]
}
