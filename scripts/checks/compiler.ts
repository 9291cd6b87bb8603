// `npm run check:compiler [-- DIR]`: fails if a model that has been compiled judges anything otherwise than zod's
// interpreter does. It tries the webhook examples and the recorded replies in DIR, as they are and with faults.
import { readdirSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { validate } from "zod/v4/core";
import type { Operation } from "../../src/client/contracts/operation.js";
import type { Schema } from "../../src/models/shapes.js";
import { COMPILE_AFTER, fitsModel } from "../../src/models/validate.js";
import { isRecord } from "../../src/support/values.js";
import { EVENTS } from "../../src/webhooks/generated/events.js";
import { mutate, seededRandom } from "../replay/mutate.js";
import { readRecordings } from "../replay/recordings.js";

type Sample = { name: string; schema: Schema | undefined; data: unknown };

const OPERATIONS = "src/resources/generated/operations";
const random = seededRandom(3);

function webhookSamples(): Sample[] {
  const text = readFileSync("node_modules/@octokit/webhooks-examples/api.github.com/index.json", "utf8");
  return (JSON.parse(text) as { name: string; examples: unknown[] }[]).flatMap(({ name, examples }) =>
    examples.map((data) => ({ name, schema: EVENTS[name]?.model(), data })),
  );
}

async function replySamples(folder: string): Promise<Sample[]> {
  const tables = await Promise.all(
    readdirSync(OPERATIONS).map((file) => import(pathToFileURL(`${OPERATIONS}/${file}`).href)),
  );
  const operations = tables.flatMap((table) => Object.values<Operation>(table.operations()));
  return readRecordings(resolve(process.env.INIT_CWD ?? "", folder)).map(({ place, operation, status, body }) => ({
    name: `${place} ${operation}`,
    schema: status < 300 ? operations.find(({ id, reply }) => id === operation && reply)?.reply?.() : undefined,
    data: body,
  }));
}

/** A copy in which about one field in a hundred has become `value`. */
function edited(data: unknown, value: unknown): unknown {
  if (Array.isArray(data)) return data.map((item) => edited(item, value));
  if (!isRecord(data)) return data;
  const fields = Object.entries(data).map(([key, old]) => [key, random() < 0.01 ? value : edited(old, value)]);
  return Object.fromEntries(fields.filter(([, field]) => field !== undefined));
}

// zod hands its code to `Function`. Without a count of that, the check would pass where nothing is compiled.
let compilations = 0;
globalThis.Function = new Proxy(Function, {
  construct(original, args) {
    compilations++;
    return new original(...args);
  },
});

const [folder] = process.argv.slice(2);
const verdicts = { fit: 0, misfit: 0, differ: 0 };
for (const { name, schema, data } of [...webhookSamples(), ...(folder ? await replySamples(folder) : [])]) {
  if (schema === undefined) continue;
  for (let use = 0; use < COMPILE_AFTER; use++) fitsModel(schema, data);
  const faulty = [null, undefined, "new", 2n ** 60n].map((value) => edited(data, value));
  for (const variant of [data, mutate(data, random)?.body, ...faulty]) {
    const fits = validate(schema, variant);
    if (fitsModel(schema, variant) === fits) verdicts[fits ? "fit" : "misfit"]++;
    else console.error(`${++verdicts.differ}. ${name}: only the ${fits ? "interpreter" : "compiled model"} passes it`);
  }
}
console.log(`${verdicts.fit} fit and ${verdicts.misfit} do not, with zod's compiler and without it.`);
console.log(`${verdicts.differ} are judged differently. ${compilations} functions were compiled.`);
if (verdicts.differ > 0 || compilations < 100) process.exitCode = 1;
