import { correctFields } from "../amend/fields.js";
import { SCHEMAS } from "../description.js";
import type { Files } from "../emit/source.js";
import type { Common } from "../enterprise/generate.js";
import { Models } from "../plan/models.js";
import { ShapeReader } from "../plan/shape-reader.js";
import { describeWebhooks } from "./describe.js";
import { emitWebhooks } from "./emit.js";

/**
 * The models of events. `description` has been amended for the REST API, whose models are in `topics`.
 * Where a payload holds one of those, it is imported, so only the REST API's corrections can change it.
 */
export function generateWebhooks({ description, corrections, topics }: Common): Files {
  const described = describeWebhooks(description);
  correctFields(description, corrections.webhooks.fields);

  const models = new Models(corrections.modelNames);
  const reader = new ShapeReader(description, models);
  const events = [...described, ...Object.entries(corrections.webhooks.events)].map(([name, schema]) => ({
    name,
    shape: reader.read({ $ref: SCHEMAS + schema }, "reply"),
  }));
  return emitWebhooks(events, models, topics);
}
