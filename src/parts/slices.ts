export { inSlices } from '../base/time-slices.js'
export { buildInSteps } from '../template/build-in-steps.js'
