import { editedReason } from "./edited.js";
import { expectedError } from "./expected-error.js";
import { mutate, seededRandom } from "./mutate.js";
import { isText, type Outcome, play } from "./play.js";
import type { Recording } from "./recordings.js";

/** One of the replay's measures. */
export interface Figure {
  title: string;
  /** The share that must pass. Without one, the figure is only shown. */
  goal?: number;
  total: number;
  /** What went wrong, once for each that did not pass. */
  misses: string[];
}

export interface Report {
  figures: Figure[];
  /** The recordings that were set aside, each with its reason. */
  edited: string[];
}

const STRICT_FROM = 2023;
const MUTANTS_PER_REPLY = 5;
const SEED = 20221128;

export async function replay(recordings: Recording[]): Promise<Report> {
  const edited = recordings.filter((recording) => recording.status < 300 && editedReason(recording));
  const refusals = recordings.filter(expectedError);
  const successes = recordings.filter(
    (recording) => recording.status < 300 && !expectedError(recording) && !edited.includes(recording),
  );
  const redirects = recordings.filter(({ status }) => [301, 302, 303, 307, 308].includes(status));
  const recent = successes.filter(({ year }) => year >= STRICT_FROM);
  const older = successes.filter(({ year }) => year < STRICT_FROM);
  const inStrict = async (recording: Recording) => lossOf(await play(recording, "strict"));
  return {
    edited: edited.map((recording) => `${nameOf(recording)}: ${editedReason(recording)}`),
    figures: [
      await measure("standard returns the reply", 1, successes, async (one) => lossOf(await play(one, "standard"))),
      await measure(`strict passes, ${STRICT_FROM} on`, 0.99, recent, inStrict),
      await measure(`strict passes, before ${STRICT_FROM}`, undefined, older, inStrict),
      await measureMutants(successes),
      await measure("an error gets its class", 1, refusals, misclassified),
      await measure("a redirect is followed", 1, redirects, notFollowed),
    ],
  };
}

export function isMet({ goal = 0, total, misses }: Figure): boolean {
  return total === 0 || (total - misses.length) / total >= goal;
}

async function measure(
  title: string,
  goal: number | undefined,
  recordings: Recording[],
  faultOf: (recording: Recording) => Promise<string | undefined>,
): Promise<Figure> {
  const misses: string[] = [];
  for (const recording of recordings) {
    const fault = await faultOf(recording);
    if (fault !== undefined) misses.push(`${nameOf(recording)}: ${fault}`);
  }
  return { title, ...(goal && { goal }), total: recordings.length, misses };
}

async function measureMutants(recordings: Recording[]): Promise<Figure> {
  const figure: Figure = { title: "standard catches a changed type", goal: 0.99, total: 0, misses: [] };
  const random = seededRandom(SEED);
  for (const recording of recordings.filter((recording) => !isText(recording))) {
    // A reply that is refused as it is would make every change to it look caught.
    if (lossOf(await play(recording, "standard"))) continue;
    for (let count = 0; count < MUTANTS_PER_REPLY; count++) {
      const mutant = mutate(recording.body, random);
      if (mutant === undefined) break;
      const outcome = await play({ ...recording, body: mutant.body }, "standard");
      figure.total++;
      if (!("error" in outcome && outcome.error.name === "ResponseValidationError")) {
        figure.misses.push(`${recording.operation}: ${mutant.field}`);
      }
    }
  }
  return figure;
}

function lossOf(outcome: Outcome): string | undefined {
  if ("error" in outcome) return outcome.error.message;
  return outcome.faithful ? undefined : "the result is not what was recorded";
}

async function misclassified(recording: Recording): Promise<string | undefined> {
  const outcome = await play(recording, "standard");
  const expected = expectedError(recording);
  if ("error" in outcome) return outcome.error.name === expected ? undefined : `${outcome.error.name}, not ${expected}`;
  // These two are answers: a check's "no", and the list of an empty repository.
  const isAnswer =
    recording.status === 404 || (recording.status === 409 && /is empty/i.test(JSON.stringify(recording.body)));
  return isAnswer && outcome.faithful ? undefined : `no error, where ${expected} was due`;
}

async function notFollowed(recording: Recording): Promise<string | undefined> {
  const { requested } = await play(recording, "standard");
  const location = new Headers(recording.headers).get("location");
  const target = location !== null && URL.canParse(location, requested[0]) && new URL(location, requested[0]).href;
  return requested[1] === target ? undefined : `its location, ${location}, was not asked for`;
}

function nameOf({ place, operation, year }: Recording): string {
  return `${place} ${operation} (${year})`;
}
