import type { Method } from "../plan/methods.js";
import { type Files, file } from "./source.js";

/** The paths that the corrections mark `safe`, for the calls that give a URL and no operation. */
export function emitSafePosts(methods: Method[]): Files {
  const paths = new Set(methods.filter(({ facts }) => facts.safe).map(({ endpoint }) => endpoint.path));
  const list = `export const SAFE_POSTS = ${JSON.stringify([...paths].sort())};`;
  return new Map([["src/client/request/generated/safe-posts.ts", file(list)]]);
}
