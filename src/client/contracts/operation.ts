import type { GraphQLErrorEntry } from "../../errors/index.js";
import type { Model } from "../../models/shapes.js";

/** The most hits that GitHub gives for one search. */
export const SEARCH_CAP = 1000;

/**
 * What a parameter's text stands for.
 *
 * - `time`, `day` and `range`: an ISO 8601 time, its day, and a range of them as in a search.
 * - `flag`: any value means yes.
 * - `ref` is sent as `heads/x`, and `fullRef` as `refs/heads/x`. `commit` is a `ref`, a bare name or a SHA.
 * - `sha` is a filter that matches only a commit's whole id.
 * - `branch` and `tag` are bare names. `head` is a branch that may have an owner, and `owner:branch` must.
 * - `file` is a path in a repository, and `name` any other text on one line.
 */
export type Format =
  | "time"
  | "day"
  | "range"
  | "flag"
  | "ref"
  | "fullRef"
  | "commit"
  | "sha"
  | "branch"
  | "tag"
  | "head"
  | "owner:branch"
  | "file"
  | "name";

/** A value in a reply that shows a cut, in one of three ways. */
export interface CutSign {
  /** Its path, with dots. `*` is each value of a map, and an empty path is the reply itself. */
  at: string;
  /** It has this value. */
  is?: string | true;
  /** It is an array of this length or more. */
  length?: number;
  /** It is an array that is shorter than this field says. */
  total?: string;
}

/** The facts about one of GitHub's operations that the connection works from. */
export interface Operation {
  /** GitHub's operation id, such as `issues/get`. */
  id: string;
  /** The method that the user called, such as `issues.get`, for errors about its arguments. */
  name?: string;
  /** Verb and path. `{name}` is one segment, and `{+name}` may hold slashes. */
  route: string;
  /** Where it is served, if not on the API host. */
  host?: "upload" | "graphql";
  accept?: string;
  /** Set for a route of the caller's own, of which nothing is known but what the call gives. */
  raw?: true;

  /** Query parameters. A list is joined with commas, or repeated where the name ends in `[]`. */
  query?: readonly string[];
  /** Query parameters that GitHub takes and its description lacks. A list does not add them by itself. */
  unlisted?: readonly string[];
  /** Parameters that a call may give, and that are not sent. */
  ignored?: readonly string[];
  /** The formats of parameters, and of their fields, such as `author.date`. */
  formats?: Readonly<Record<string, Format>>;
  /** Fields of the JSON body. */
  body?: readonly string[];
  /** Parameters that GitHub knows by another name, because a path parameter has theirs. */
  renamed?: Readonly<Record<string, string>>;
  /** Set where the parameter `data` is the whole body. */
  data?: "json" | "text" | "upload";
  /** Set where GitHub refuses a request that has a credential. */
  anonymous?: true;

  /** The model of a JSON reply. Without one, the call gives `undefined`. */
  reply?: Model;
  /** The model when the `star` media type is asked for. */
  starReply?: Model;
  /** Whether a success may come without a body, or a list with `null` in place of its items. */
  mayBeEmpty?: true;
  /** The signs that GitHub left out a part of the reply. */
  cuts?: readonly CutSign[] | undefined;
  /** What a 202 means, where it is not a success. */
  accepted?: "not-ready" | "no-deployment";

  /** The field that holds a wrapped list's items. */
  items?: string;
  /** The field that holds a list's length, if not `total_count`. */
  total?: string;
  /** Set where the parameter `page` takes a token from the `Link` header, and no number. */
  pageIsToken?: true;
  /** The largest page, if not 100. */
  maxPerPage?: number;
  /** The most items that GitHub gives of this list. */
  cap?: number;

  /** Set for a POST that is safe to repeat, so it is retried and paced as a read. */
  safe?: true;
  /** What a GraphQL query is expected to cost. Any other request costs 1. */
  points?: number;
  /** Finds a rate limit that is reported inside a 200 reply. */
  limitIn?: (text: string) => "primary" | "secondary" | undefined;
  /** Whether a write ran in part before it met such a limit. Its reply is then returned, and it is not sent again. */
  partlyApplied?: (text: string) => boolean;
  /** The errors in a 200 reply to a write of which no part has run. */
  refusalsIn?: (text: string) => GraphQLErrorEntry[];
}
