import type { HttpError } from "../../../errors/index.js";

const RACE =
  /but expected|expected to be at|does not match \w+\.?$|fast.forward|cannot be updated|already exists|^Conflict$/i;

/** Whether these are GitHub's words for a commit that lost a race. A rule gets the same status, and no retry gets past it. */
export function saysRace({ body }: HttpError): boolean {
  return RACE.test(String((body as { message?: unknown } | undefined)?.message ?? "Conflict"));
}
