/** No limit of GitHub's lasts this long, so a longer wait is a broken header. */
const LONGEST_WAIT = 24 * 60 * 60 * 1000;

/** A header that should hold a number of zero or more; `undefined` for anything else. */
export function numberHeader(headers: Headers, name: string): number | undefined {
  const value = headers.get(name);
  return value !== null && /^\d{1,15}(\.\d{1,20})?$/.test(value) ? Number(value) : undefined;
}

/** The time of a reply on the server's clock, or `now` if it does not say. */
export function serverTime(headers: Headers, now: number): number {
  return httpDate(headers.get("date")) ?? now;
}

/** The bucket that the reply was counted in. */
export function resourceHeader(headers: Headers): string | undefined {
  const value = headers.get("x-ratelimit-resource");
  return value !== null && /^[\w-]{1,64}$/.test(value) ? value : undefined;
}

/** The milliseconds that `Retry-After` asks for, given as seconds or as a date. */
export function retryAfter(headers: Headers, now: number): number | undefined {
  const seconds = numberHeader(headers, "retry-after");
  if (seconds !== undefined) return plausible(seconds * 1000);
  const date = httpDate(headers.get("retry-after"));
  return date === undefined ? undefined : plausible(date - serverTime(headers, now));
}

/** When the bucket fills again, on the server's clock. */
export function resetTime(headers: Headers): number | undefined {
  const reset = numberHeader(headers, "x-ratelimit-reset");
  // GitHub sends seconds, but Octokit's fixtures, and the mocks copied from them, hold milliseconds.
  return reset === undefined || reset > 1e11 ? reset : reset * 1000;
}

/** The milliseconds until the bucket fills again, measured on the server's clock. */
export function untilReset(headers: Headers, now: number): number | undefined {
  const reset = resetTime(headers);
  return reset === undefined ? undefined : plausible(reset - serverTime(headers, now));
}

/** Whether the headers alone mark a 403 as a rate limit. */
export function showsLimit(headers: Headers): boolean {
  return headers.get("x-ratelimit-remaining") === "0" || headers.has("retry-after");
}

function plausible(wait: number): number | undefined {
  return wait <= LONGEST_WAIT ? Math.max(0, wait) : undefined;
}

function httpDate(value: string | null): number | undefined {
  // `Date.parse` alone would make a date of nearly anything, "-1" included.
  const time = value !== null && /^\w{3}, \d\d \w{3} \d{4} /.test(value) ? Date.parse(value) : Number.NaN;
  return Number.isNaN(time) ? undefined : time;
}
