// Head loss in full pipes, in SI.
import { clamp } from "./numerics.js";

export function boreArea(bore) {
  return (Math.PI * bore * bore) / 4;
}

/** Darcy's f by Colebrook's equation, with Newton's method on 1/√f. */
function colebrook(reynolds, relativeRoughness) {
  let x = 7;
  for (let step = 0; step < 3; step++) {
    const inner = relativeRoughness / 3.7 + (2.51 * x) / reynolds;
    x -= (x + 2 * Math.log10(inner)) / (1 + (2 * 2.51) / (Math.LN10 * reynolds * inner));
  }
  return 1 / (x * x);
}

/** Laminar up to Re 2000, turbulent from 4000, and a straight line between. */
function frictionFactor(reynolds, relativeRoughness) {
  if (reynolds <= 2000) return reynolds > 0 ? 64 / reynolds : 0;
  const share = clamp((reynolds - 2000) / 2000, 0, 1);
  return 0.032 * (1 - share) + colebrook(Math.max(reynolds, 4000), relativeRoughness) * share;
}

/** Darcy-Weisbach, with local losses. `liquid` has the kinematic viscosity and gravity. */
export function headLoss(flow, { length, bore, roughness = 0, local = 0 }, liquid) {
  const velocity = flow / boreArea(bore);
  const factor = frictionFactor((velocity * bore) / liquid.viscosity, roughness / bore);
  return (((factor * length) / bore + local) * velocity * velocity) / (2 * liquid.gravity);
}
