// The devices of Windows. Node would make a file of "NUL", which few other programs can then open or delete.

import { existsSync } from 'node:fs'
import { win32 } from 'node:path'
import { isWindows } from '../../sources/windows-paths.js'

const DEVICE_PATH = /^[\\/]{2}\.[\\/](?:pipe[\\/].+|[^\\/]+)$/i
/** In any folder, and with any extension. */
const RESERVED_NAME = /^(NUL|CON|CONIN\$|CONOUT\$|PRN|AUX|(?:COM|LPT)[1-9¹²³]) *(?:\..*|:)?$/i

export const isDevicePath = (path: string): boolean => isWindows() && DEVICE_PATH.test(path)

/** The path of the device that `path` names, if any. */
export function deviceAt(path: string): string | undefined {
  if (!isWindows()) return undefined
  if (isDevicePath(path)) return win32.normalize(path)
  const name = RESERVED_NAME.exec(win32.basename(path))?.[1].toUpperCase()
  // Windows 11 and WSL can make a nul.xml, and what --write has for it must not vanish.
  if (!name || existsSync(path)) return undefined
  if (['NUL', 'CON', 'CONOUT$'].includes(name)) return `\\\\.\\${name}`
  throw new Error(`Windows keeps the name ${name} for a device`)
}
