export { buildInSteps } from '../template/build-in-steps.js'
export { inSlices } from '../time-slices.js'
