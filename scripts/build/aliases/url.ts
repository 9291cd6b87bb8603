/** As much of Node's `url.parse` as parse-link-header reads. Browsers lack the original, and Node 24 warns of it. */
export function parse(url: string): { query: string | undefined } {
  return { query: /^[^?#]*\?([^#]*)/.exec(url)?.[1] };
}
