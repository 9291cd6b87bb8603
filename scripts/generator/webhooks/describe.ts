// Turns the description's `x-webhooks` into named schemas, which the corrections can mend and the
// shape reader can read like any other. For the event `issues` they are:
//
//   issues-payload          the union of its actions
//   issues-opened-payload   one action: `issues-fields`, and what this action adds
//   issues-fields           an envelope, and what all the actions share
//
// An event with one action or none has only the first.
import { type Description, follow, type JsonSchema, jsonSchemaOf, SCHEMAS } from "../description.js";
import { groupBy } from "../names.js";
import { CopyMerger, defineSchema, signatureOf } from "./merge.js";

const reference = (name: string): JsonSchema => ({ $ref: SCHEMAS + name });

/** What any payload may have. */
const ENVELOPE: Record<string, JsonSchema> = {
  enterprise: reference("webhook-enterprise"),
  installation: {
    type: "object",
    description: "The installation that the event is for, if the webhook is an app's.",
    properties: { id: { type: "integer" }, node_id: { type: "string" } },
    required: ["id", "node_id"],
  },
  organization: reference("webhook-organization"),
  repository: reference("webhook-repository"),
  sender: reference("simple-user"),
};

/** Adds the schemas to `description`, and gives each event's, by the event's name. */
export function describeWebhooks(description: Description): Map<string, string> {
  const merger = new CopyMerger(description);
  const pairs = Object.values(description["x-webhooks"] ?? {}).map(({ post }) => {
    const [event = "", filedUnder] = post.operationId.split("/");
    const payload = merger.rewrite(follow<JsonSchema>(description, jsonSchemaOf(post.requestBody) ?? {}));
    return { event, filedUnder, payload: tidy(payload, filedUnder !== undefined) };
  });
  merger.defineFamilies();

  const define = (name: string, schema: JsonSchema): JsonSchema => {
    defineSchema(description, name, schema);
    return reference(name);
  };
  const envelope = { type: "object", properties: ENVELOPE };
  const anyEvent = define("envelope", structuredClone(envelope));
  const onRepository = define("repository-envelope", {
    ...structuredClone(envelope),
    required: ["repository", "sender"],
  });
  const withEnvelope = (payload: JsonSchema): JsonSchema => {
    const isOnRepository = payload.required?.includes("repository");
    return { allOf: [isOnRepository ? onRepository : anyEvent, payload] };
  };

  const events = new Map<string, string>();
  for (const [event, own] of groupBy(pairs, (pair) => pair.event)) {
    const payloads = own.map(({ payload }) => payload);
    events.set(event.replaceAll("-", "_"), `${event}-payload`);
    if (own.length === 1) {
      define(`${event}-payload`, withEnvelope(payloads[0] as JsonSchema));
      continue;
    }
    const shared = sharedFields(payloads);
    const base = define(`${event}-fields`, withEnvelope(pick(payloads[0] as JsonSchema, (name) => shared.has(name))));
    const actions = own.map(({ filedUnder, payload }) =>
      define(`${event}-${filedUnder}-payload`, { allOf: [base, pick(payload, (name) => !shared.has(name))] }),
    );
    define(`${event}-payload`, { oneOf: actions });
  }
  return events;
}

/**
 * The description is careless with the fields that all payloads have. It has some actions and senders as
 * optional, and some installations as required, though only an app's webhook has one.
 */
function tidy({ properties = {}, required = [] }: JsonSchema, hasAction: boolean): JsonSchema {
  const isAboutInstallation = properties.installation?.$ref === `${SCHEMAS}webhook-installation`;
  const { installation, ...usual } = structuredClone(ENVELOPE);
  const names = new Set(required);
  if (hasAction) names.add("action");
  if (names.has("repository")) names.add("sender");
  if (!isAboutInstallation) names.delete("installation");
  return {
    type: "object",
    properties: { ...properties, ...usual, ...(!isAboutInstallation && { installation }) },
    required: [...names],
  };
}

function sharedFields([first = {}, ...others]: JsonSchema[]): Set<string> {
  const signature = (payload: JsonSchema, name: string): string =>
    signatureOf(pick(payload, (other) => other === name));
  const names = Object.keys(first.properties ?? {});
  return new Set(names.filter((name) => others.every((other) => signature(other, name) === signature(first, name))));
}

function pick({ properties = {}, required = [] }: JsonSchema, isWanted: (name: string) => boolean): JsonSchema {
  const fields = Object.entries(properties).filter(([name]) => isWanted(name));
  return { type: "object", properties: Object.fromEntries(fields), required: required.filter(isWanted) };
}
