// `npm run check:fake -- DIR`: checks that the fake's replies have the fields that all recorded replies have.
// The fake's replies are those that its tests get, so every operation that it serves is covered.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { AREAS } from "../../src/testing/areas/index.js";
import { ENTRIES } from "../../src/testing/server/router.js";
import { groupBy } from "../generator/names.js";
import { type Recording, readRecordings } from "../replay/recordings.js";
import { CONDITIONAL } from "./exceptions.js";
import { commonFields } from "./fields.js";

const FIRST_YEAR = 2023;

const [folder, ...more] = process.argv.slice(2);
if (folder === undefined || more.length > 0) {
  console.error("Usage: npm run check:fake -- DIR");
  process.exit(2);
}

const served = new Set(Object.keys(AREAS.routes).map((name) => ENTRIES.get(name)?.id));
const real = readRecordings(resolve(process.env.INIT_CWD ?? "", folder)).filter(
  ({ year, status, operation, body }) =>
    year >= FIRST_YEAR && status < 300 && served.has(operation) && body && typeof body === "object",
);
const fake = repliesOfTheFake();

const misses: string[] = [];
let [compared, excused] = [0, 0];
const operations = groupBy(real, ({ operation }) => operation);
for (const [operation, recordings] of operations) {
  const own = fake.filter((reply) => reply.operation === operation);
  const fields = commonFields(recordings, own);
  if (fields.length === 0 && commonFields(recordings, recordings).length > 0) {
    misses.push(`${operation}: no test gets a reply with anything to compare`);
  }
  compared += fields.length;
  for (const { path, objects, present } of fields) {
    const name = `${operation} ${path}`;
    if (present === objects) continue;
    if (CONDITIONAL.some(({ fields }) => fields.test(name))) excused++;
    else misses.push(`${name}: in ${present} of ${objects}`);
  }
}

console.log(`${operations.length} served operations have ${real.length} recorded replies from ${FIRST_YEAR} on.`);
console.log(
  `Of ${compared} fields that all of them have, ${excused} depend on circumstances, and ${misses.length} are missed.`,
);
for (const miss of misses) console.log(`  ${miss}`);
process.exitCode = misses.length > 0 ? 1 : 0;

function repliesOfTheFake(): Recording[] {
  const scratch = mkdtempSync(join(tmpdir(), "hubwright-fake-"));
  try {
    const env = { ...process.env, FAKE_REPLIES: join(scratch, "replies.jsonl") };
    const args = ["node_modules/vitest/vitest.mjs", "run", "test/testing", "--maxWorkers=1"];
    const { status, stdout, stderr } = spawnSync(process.execPath, args, { env, encoding: "utf8" });
    if (status !== 0)
      console.error(`${stdout}${stderr}\nThe fake's tests failed, so some replies may be missing.`.slice(-4000));
    // The recordings are of the first API version, and the second drops fields.
    return readRecordings(scratch).filter(({ headers }) => headers["x-github-api-version-selected"] === "2022-11-28");
  } finally {
    rmSync(scratch, { recursive: true });
  }
}
