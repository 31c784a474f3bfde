import { describe } from '../base/errors.js'

/** AWS Lambda gives a function one full core for each of these, whatever the OS reports. */
const LAMBDA_MEGABYTES_PER_CORE = 1769

export function defaultThreads(variable: (name: string) => string | undefined, cores: number): number {
  const asked = variable('XMLSIFT_THREADS')?.trim()
  if (asked) {
    if (!/^\d+$/.test(asked)) throw new RangeError(`XMLSIFT_THREADS must be a whole number, not ${describe(asked)}`)
    return Number(asked)
  }
  const megabytes = Number(variable('AWS_LAMBDA_FUNCTION_MEMORY_SIZE'))
  if (!(megabytes > 0)) return cores
  const paidCores = Math.min(cores, Math.round(megabytes / LAMBDA_MEGABYTES_PER_CORE))
  return paidCores > 1 ? paidCores : 0
}
