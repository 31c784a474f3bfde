// How figures are written in the tables.
export const time = (ms) => (ms < 1 ? `${Number((ms * 1000).toPrecision(2))} µs` : `${Number(ms.toPrecision(2))} ms`)
export const times = (ratio) => `${ratio.toFixed(ratio < 10 ? 1 : 0)}x`
export const size = (bytes) =>
  bytes < 1000
    ? `${bytes} B`
    : bytes < 1e6
      ? `${Math.round(bytes / 1e3)} KB`
      : `${Number((bytes / 1e6).toFixed(bytes < 1e7 ? 1 : 0))} MB`
