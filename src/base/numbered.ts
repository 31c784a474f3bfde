/** Resolves a name clash by returning the first of `name_2`, `name_3` and so on that is free. */
export function numbered(name: string, isTaken: (name: string) => boolean): string {
  let number = 2
  while (isTaken(`${name}_${number}`)) number++
  return `${name}_${number}`
}
