// File patterns such as *.xml, which Windows shells, and quotes, leave as they are.
import { existsSync, readdirSync } from 'node:fs'

function matcher(segment: string): RegExp {
  const source = segment
    .replace(/[.+^${}()|[\]\\]/g, '\\$&')
    .replaceAll('*', '.*')
    .replaceAll('?', '.')
  return new RegExp(
    `^${segment.startsWith('.') ? '' : '(?!\\.)'}${source}$`,
    process.platform === 'win32' ? 'isu' : 'su',
  )
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder || '.').sort()
  } catch {
    return []
  }
}

/** The files that `*` and `?` in `pattern` stand for. A file of that very name, or no match, leaves it as it is. */
export function expandPattern(pattern: string): string[] {
  if (!/[*?]/.test(pattern) || existsSync(pattern)) return [pattern]
  let paths = ['']
  for (const part of pattern.split(process.platform === 'win32' ? /([\\/])/ : /(\/)/)) {
    const wanted = /[*?]/.test(part) && matcher(part)
    paths = paths.flatMap((path) =>
      (wanted ? namesIn(path).filter((name) => wanted.test(name)) : [part]).map((name) => path + name),
    )
  }
  const found = paths.filter((path) => existsSync(path))
  return found.length > 0 ? found : [pattern]
}
