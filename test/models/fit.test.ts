// Over the whole description: a parameter takes the value that a reply gives for it.
import { expect, test } from "vitest";
import { corrections } from "../../scripts/generator/corrections.js";
import { loadDescription } from "../../scripts/generator/description.js";
import { generate } from "../../scripts/generator/generate.js";
import { findHandovers, type Handover, valuesOf } from "../../scripts/generator/plan/handovers.js";
import type { Models } from "../../scripts/generator/plan/models.js";
import { optionsOf, type Shape } from "../../scripts/generator/plan/shape.js";

/** A reply's field that shares a parameter's name, but not its values. */
const NAMESAKES = [
  // "OK" or the like against "success" and "failure".
  "apps.listWebhookDeliveries.status",
  // A boolean against "opt_in" and "opt_out".
  "migrations.setLfsPreference.use_lfs",
  "orgs.listWebhookDeliveries.status",
  "repos.listWebhookDeliveries.status",
];

/** Objects are left out, since a request names by its id or login what a reply gives whole. */
function fits({ given, taken }: Handover, models: Models): boolean {
  const isOpenEnum = valuesOf(given.shape, models).length > 0;
  const takes = (value: Shape, option: Shape): boolean => {
    if (value.kind !== "string" || option.kind !== "string")
      return option.kind === value.kind || option.kind === "unknown";
    // An enum of one value leaves nothing to hand over.
    if (option.values === undefined || option.values.length === 1) return true;
    return value.isTag === true || (isOpenEnum && option.takesReplies === true);
  };
  return optionsOf(given.shape, models)
    .filter(({ kind }) => kind !== "object" && kind !== "unknown")
    .every((value) => optionsOf(taken.shape, models).some((option) => takes(value, option)));
}

test("each parameter takes the reply's field of its name", () => {
  const misfits = new Set<string>();
  generate(
    loadDescription(),
    corrections,
    () => false,
    ({ methods, models }) => {
      const handovers = findHandovers(methods, models);
      expect(handovers.length).toBeGreaterThan(1000);
      for (const handover of handovers) if (!fits(handover, models)) misfits.add(handover.name);
      return new Map();
    },
  );
  expect([...misfits].sort()).toEqual(NAMESAKES);
});
