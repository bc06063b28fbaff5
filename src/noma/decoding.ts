const ROUNDING = 1e-9;

/**
 * Whether a user with the true noise over gain `trueFloor` is served, when power control planned for `plannedFloor`.
 *
 * To be served it must decode each weaker user's signal and then its own. Each signal has exactly the power that a
 * receiver with its owner's planned noise over gain needs, and all receivers meet the same interference at that stage, residual
 * included. So a signal is decoded by whoever has a noise over gain no higher than its owner's planned one. Weaker users have
 * higher planned values of noise over gain, which leaves the user's own signal as the only test. The same holds for a turn under OMA.
 */
export function decodes(trueNoiseOverGain: number, plannedNoiseOverGain: number): boolean {
  return trueNoiseOverGain <= plannedNoiseOverGain * (1 + ROUNDING);
}
