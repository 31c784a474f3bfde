// How Windows spells the paths of inputs.

export const isWindows = (): boolean => process.platform === 'win32'

/** With "/" between its names. The prefix of a long path goes: its "?" is no wildcard, and Node puts it back. */
export function normalizePath(path: string): string {
  if (!isWindows()) return path
  return path
    .replaceAll('\\', '/')
    .replace(/^\/\/[?.]\/(?=[a-z]:\/)/i, '')
    .replace(/^\/\/[?.]\/UNC\//i, '//')
}

/** The "C:" of a path that starts in the current folder of that drive, and not at its root. Otherwise it is empty. */
export const relativeDriveOf = (path: string): string => (isWindows() && /^[a-z]:(?!\/)/i.exec(path)?.[0]) || ''
