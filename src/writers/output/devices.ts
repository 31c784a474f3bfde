// Handles Windows device names. Node would create a file named "NUL", which few programs can open or delete.

import { existsSync } from 'node:fs'
import { win32 } from 'node:path'
import { isWindows } from '../../sources/windows-paths.js'

const DEVICE_PATH = /^[\\/]{2}\.[\\/](?:pipe[\\/].+|[^\\/]+)$/i
/** Windows reserves these names in every folder, and with any extension. */
const RESERVED_NAME = /^(NUL|CON|CONIN\$|CONOUT\$|PRN|AUX|(?:COM|LPT)[1-9¹²³]) *(?:\..*|:)?$/i

export const isDevicePath = (path: string): boolean => isWindows() && DEVICE_PATH.test(path)

/** Returns the path of the device that `path` names, if any. */
export function deviceAt(path: string): string | undefined {
  if (!isWindows()) return undefined
  if (isDevicePath(path)) return win32.normalize(path)
  const name = RESERVED_NAME.exec(win32.basename(path))?.[1].toUpperCase()
  // Windows 11 and WSL can create a real nul.xml. Output for such a file must not go to the device.
  if (!name || existsSync(path)) return undefined
  if (['NUL', 'CON', 'CONOUT$'].includes(name)) return `\\\\.\\${name}`
  throw new Error(`Windows keeps the name ${name} for a device`)
}
