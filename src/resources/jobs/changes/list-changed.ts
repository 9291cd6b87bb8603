import type { Connection } from "../../../client/connection.js";
import type { Operation } from "../../../client/contracts/operation.js";
import type { RequestOptions } from "../../../client/contracts/options.js";
import type { ChangeList } from "../../../client/pagination/page.js";
import { LazyPaginator, type PageSource } from "../../../client/pagination/paginator.js";
import { type RepoRef, resolveRepository } from "../../../client/request/repository.js";
import { invalid } from "../../../errors/arguments.js";
import { fingerprint } from "../../../support/fingerprint.js";
import { hasFields, isDate } from "../../../support/values.js";
import { checkParams } from "../job.js";
import { decodeCheckpoint, encodeCheckpoint, type Progress } from "./checkpoint.js";
import { batchesFrom, type Changed, type ChangeSource } from "./sweeps.js";
import type { ListChangedParams } from "./types.js";

/** The changes to what `operation` lists. `method` names the list, in errors and in its checkpoints. */
export function listChanged<T extends Changed>(
  connection: Connection,
  [method, operation]: [string, Operation],
  given: ListChangedParams | RepoRef,
  options: RequestOptions | undefined,
): ChangeList<T> {
  // The list is read later, and by then a loop may have changed the object.
  const params = (hasFields(given) ? { ...(given as object) } : { repo: given }) as ListChangedParams;
  const { owner, repo } = params;
  const state = operation.query?.includes("state") ? "all" : undefined;
  const source: ChangeSource<T> = {
    operation,
    list: (range, bounds) =>
      connection.list(
        operation,
        { owner, repo, state, sort: "updated", ...range },
        { ...options, stable: true },
        bounds,
      ),
  };
  const name = (): string => {
    const repository = JSON.stringify(resolveRepository(owner, repo, connection.settings.hosts));
    return fingerprint(method, repository.toLowerCase()).slice(0, 16);
  };
  const start = (from: string | undefined): Progress => {
    checkParams(method, params, ["from", "since"]);
    const since = secondsOf(params.since);
    return from === undefined ? { since } : decodeCheckpoint(from, name());
  };
  /** `undefined` until the turn of a first item has ended. */
  let progress: (() => Progress) | undefined;

  const walk: PageSource<T, unknown>["walk"] = async function* ({ from = params.from, onTruncated }) {
    for await (const { page, after, isLast, isCut } of batchesFrom(source, start(from))) {
      if (isCut) onTruncated();
      yield {
        ...page,
        next: isLast ? undefined : encodeCheckpoint(name(), after(page.items.length)),
        totalPages: undefined,
        keys: page.items.map(({ id }) => `${id}`),
        onEnded: (count) => {
          progress = () => after(count);
        },
      };
    }
  };
  return Object.defineProperty(new LazyPaginator({ walk }, options?.signal), "checkpoint", {
    get: () => encodeCheckpoint(name(), progress?.() ?? start(params.from)),
  }) as LazyPaginator<T, unknown> & { checkpoint: string };
}

function secondsOf(since: unknown): number {
  if (since === undefined) return 0;
  // Without an offset, `Date.parse` would go by this machine's time zone.
  const isTime = typeof since === "string" && /^\d{4}-\d\d-\d\d(T[\d:.]+(Z|[+-]\d\d:?\d\d))?$/.test(since);
  const time = isDate(since) ? since.getTime() : isTime ? Date.parse(since) : Number.NaN;
  if (Number.isNaN(time)) throw invalid("since", 'a Date, or a time such as "2026-01-31T12:00:00Z"', since);
  return Math.max(0, Math.floor(time / 1000));
}
