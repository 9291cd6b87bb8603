// Runs before each of the fake's test files. It watches every reply that a fake gives, whichever client asked for it.
import { appendFileSync } from "node:fs";
import { ResponseValidationError } from "hubwright";
import { afterAll, afterEach, expect } from "vitest";
import { play } from "../../scripts/replay/play.js";
import type { Recording } from "../../scripts/replay/recordings.js";
import { ENTRIES } from "../../src/testing/server/router.js";
import { Server } from "../../src/testing/server/server.js";
import { noteExercised } from "./exercised.js";

/** The operations that the fake itself has answered with a success. */
const exercised = new Set<string>();

const file = expect.getState().testPath as string;
const seenShapes = new Set<string>();
const unchecked: Recording[] = [];

/** A value's structure. Short words are kept, since they may be the values of an enum. */
function shapeOf(value: unknown, name = ""): string {
  if (Array.isArray(value)) return `[${[...new Set(value.map((item) => shapeOf(item)))]}]`;
  if (value && typeof value === "object")
    return `{${Object.entries(value).map(([key, field]) => `${key}:${shapeOf(field, key)}`)}}`;
  if (value === null) return "null";
  return typeof value === "string" && /^[a-z_]*$/i.test(value) && !/name|login|title|body|path|ref/.test(name)
    ? value
    : typeof value;
}

const { handle } = Server.prototype;
Server.prototype.handle = async function (incoming) {
  const index = this.requests.length;
  const answer = await handle.call(this, incoming);
  const { operation, params, headers } = this.requests[index] ?? {};
  const entry = ENTRIES.get(String(operation));
  if (typeof answer === "string" || !entry || this.stubs.length > 0 || answer.status > 302) return answer;
  if (answer.status !== 301) exercised.add(String(operation));
  if (answer.status > 299 || !answer.body || !answer.headers.get("content-type")?.startsWith("application/json"))
    return answer;

  // No method asks for this media type, so it has no model.
  if (headers?.get("accept")?.includes(".object")) return answer;
  const body = JSON.parse(new TextDecoder().decode(answer.body));
  const shape = `${operation} ${answer.status} ${shapeOf(body)}`;
  if (seenShapes.has(shape)) return answer;
  seenShapes.add(shape);
  const inPath = Object.keys(entry.params).filter((name) => entry.route.includes(`${name}}`));
  unchecked.push({
    year: new Date().getFullYear(),
    operation: entry.id,
    route: entry.route,
    accept: headers?.get("accept"),
    status: answer.status,
    params: Object.fromEntries(inPath.map((name) => [name, params?.[name] as string])),
    headers: {
      "content-type": "application/json",
      "x-github-api-version-selected": String(answer.headers.get("x-github-api-version-selected")),
    },
    body,
    place: String(operation),
  });
  return answer;
};

async function validate(): Promise<void> {
  const faults = [];
  for (const reply of unchecked.splice(0)) {
    // `npm run check:fake` compares these with real replies.
    if (process.env.FAKE_REPLIES) appendFileSync(process.env.FAKE_REPLIES, `${JSON.stringify(reply)}\n`);
    const outcome = await play(reply, "strict");
    if ("error" in outcome && outcome.error instanceof ResponseValidationError)
      faults.push(`${reply.place}: ${outcome.error.message}`);
  }
  expect(faults, "replies of the fake that do not pass strict validation").toEqual([]);
}

afterEach(validate);
afterAll(async () => {
  await validate();
  noteExercised(file, exercised);
});
