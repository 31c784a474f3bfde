// Handles the Windows forms of input paths.

export const isWindows = (): boolean => globalThis.process?.platform === 'win32'

/** Uses "/" as the separator, and removes a long-path prefix, whose "?" is not a wildcard. Node adds it again. */
export function normalizePath(path: string): string {
  if (!isWindows()) return path
  return path
    .replaceAll('\\', '/')
    .replace(/^\/\/[?.]\/(?=[a-z]:\/)/i, '')
    .replace(/^\/\/[?.]\/UNC\//i, '//')
}

/** Returns the "C:" of a drive-relative path such as C:file.xml, or an empty string for any other path. */
export const relativeDriveOf = (path: string): string => (isWindows() && /^[a-z]:(?!\/)/i.exec(path)?.[0]) || ''
