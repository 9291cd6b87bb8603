/** When a reply was sent, on the clock that made the timestamps in it. */
export function serverTime(headers: Headers): number {
  return Date.parse(headers.get("date") ?? "") || Date.now();
}
