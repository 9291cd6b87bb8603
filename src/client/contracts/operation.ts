import type { Model } from "../../models/shapes.js";

/** The most hits that GitHub gives for one search. */
export const SEARCH_CAP = 1000;

/** The facts about one of GitHub's operations that the connection works from. */
export interface Operation {
  /** GitHub's operation id, such as `issues/get`. */
  id: string;
  /** Verb and path. `{name}` is one segment, and `{+name}` may hold slashes. */
  route: string;
  /** Where it is served, if not on the API host. */
  host?: "upload" | "graphql";
  accept?: string;
  /** Set for a route of the caller's own, of which nothing is known but what the call gives. */
  raw?: true;

  /** Query parameters. A list is joined with commas, or repeated where the name ends in `[]`. */
  query?: readonly string[];
  /** The query parameters that take a day, and no time. */
  days?: readonly string[];
  /** Fields of the JSON body. */
  body?: readonly string[];
  /** Parameters that GitHub knows by another name, because a path parameter has theirs. */
  renamed?: Readonly<Record<string, string>>;
  /** Set where the parameter `data` is the whole body. */
  data?: "json" | "text" | "upload";

  /** The model of a JSON reply. Without one, the call gives `undefined`. */
  reply?: Model;
  /** The model when the `star` media type is asked for. */
  starReply?: Model;
  /** Whether a success may come without a body. */
  mayBeEmpty?: true;
  /** What a 202 means, where it is not a success. */
  accepted?: "not-ready" | "no-deployment";

  /** The field that holds a wrapped list's items. */
  items?: string;
  /** The field that holds a list's length, if not `total_count`. */
  total?: string;
  /** The largest page, if not 100. */
  maxPerPage?: number;
  /** The most items that GitHub gives of this list. */
  cap?: number;

  /** Set for a POST that is safe to repeat, so it is retried and paced as a read. */
  safe?: true;
  /** Finds a rate limit that is reported inside a 200 reply. */
  limitIn?: (text: string) => "primary" | "secondary" | undefined;
  /** Whether a write ran in part before it met such a limit. Its reply is then returned, and it is not sent again. */
  partlyApplied?: (text: string) => boolean;
}
