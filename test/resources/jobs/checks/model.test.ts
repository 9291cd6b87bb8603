// Plays seeded histories of Actions against `repos.waitForChecks`. GATE_HISTORIES gives their number.
import { ChecksFailedError, Client } from "hubwright";
import { expect, test } from "vitest";
import { ActionsModel } from "../support/actions-model.js";
import { json, repo } from "../support/stage.js";

const HISTORIES = Number(process.env.GATE_HISTORIES ?? 60);
const SHA = "a".repeat(40);

// Each call notes its stack, which is slow at the depth that Vitest asks for.
Error.stackTraceLimit = 10;

/** One wait. Time passes between two polls, and sometimes between two requests of one poll, or two pages of a list. */
async function gate(model: ActionsModel, size: number): Promise<string> {
  const controller = new AbortController();
  let objections: (string | undefined)[] = [];
  let stillPolls = 0;
  const fetch = async (address: string) => {
    const url = new URL(address);
    const isNewPoll = url.pathname.endsWith("/status");
    if (isNewPoll) objections = [];
    if (isNewPoll && model.isOver && ++stillPolls > 3) controller.abort();
    if (isNewPoll || model.chance(0.15)) model.advance();
    objections.push(model.objection);
    const [field, items] = model.list(url.pathname);
    const page = Number(url.searchParams.get("page") ?? 1);
    url.searchParams.set("page", `${page + 1}`);
    const link = items.length > page * size ? { link: `<${url}>; rel="next"` } : {};
    const body = { sha: SHA, total_count: items.length, [field]: items.slice((page - 1) * size, page * size) };
    return json(body, 200, { date: model.date, ...link });
  };
  const { repos } = new Client("token", { fetch, rateLimit: false, cache: false, validation: "off" });
  try {
    await repos.waitForChecks({ repo, ref: SHA, ...model.params }, { interval: 1, signal: controller.signal });
    // A pass is right if it was true at some moment of its last poll.
    return objections.every(Boolean) ? `passes although ${objections.at(-1)}` : "passes";
  } catch (error) {
    if (error instanceof ChecksFailedError) return model.hasHadTrouble ? "fails" : "fails although nothing has";
    if (controller.signal.aborted) return "waits";
    throw error;
  }
}

test(`never passes wrongly, and passes once all have, in ${HISTORIES} histories`, {
  timeout: 30_000 + 500 * HISTORIES,
}, async () => {
  const faults: string[] = [];
  let green = 0;
  for (let seed = 1; seed <= HISTORIES; seed++) {
    const model = new ActionsModel(seed);
    const size = model.pick([100, 100, 100, 5]);
    // Each verdict is followed by a new wait, up to one that begins when all is over.
    for (let isLast = false; !isLast; ) {
      isLast = model.isOver;
      const verdict = await gate(model, size);
      const mustPass = isLast && model.isGreen;
      if (mustPass) green++;
      if (verdict.includes("although") || (mustPass && verdict !== "passes")) {
        faults.push(`seed ${seed}, tick ${model.tick}, ${JSON.stringify(model.params)}: ${verdict}`);
        break;
      }
    }
  }
  expect(faults).toEqual([]);
  expect(green).toBeGreaterThan(HISTORIES / 5);
});
