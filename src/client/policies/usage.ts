// The rows of `rateLimit.usage()`.
import type { OperationUsage, QuotaUsage } from "../contracts/results.js";
import type { Bucket } from "./bucket.js";

/** New rows past this many leave out the installation. Past a thousand more, they are summed as `other`. */
const MOST_ROWS = 20_000;

/** What each operation has cost, in bounded memory and with nothing left out of the totals. */
export class OperationCounts {
  readonly #rows = new Map<string, OperationUsage>();

  count(operation: string, { resource, installationId }: Bucket, isCached: boolean, paid: number): void {
    const row =
      this.#row(operation, resource, installationId, MOST_ROWS) ??
      this.#row(operation, resource, undefined, MOST_ROWS + 1000) ??
      (this.#row("other", "other", undefined, Number.POSITIVE_INFINITY) as OperationUsage);
    row.requests++;
    row.spent += paid;
    if (isCached) row.cached++;
  }

  get rows(): OperationUsage[] {
    return Array.from(this.#rows.values(), (row) => ({ ...row })).sort(
      (a, b) => b.spent - a.spent || b.requests - a.requests,
    );
  }

  /** `undefined` if the row is new, and there are `most` already. */
  #row(
    operation: string,
    resource: string,
    installationId: number | undefined,
    most: number,
  ): OperationUsage | undefined {
    const key = `${installationId} ${resource} ${operation}`;
    let row = this.#rows.get(key);
    if (row === undefined && this.#rows.size < most) {
      row = { operation, resource, installationId, requests: 0, cached: 0, spent: 0 };
      this.#rows.set(key, row);
    }
    return row;
  }
}

/** One row for each installation and bucket. Tokens that followed each other are summed, under the last one's figure. */
export function mergeQuotas(rows: QuotaUsage[]): QuotaUsage[] {
  const merged = new Map<string, QuotaUsage>();
  for (const row of rows) {
    const key = `${row.installationId} ${row.resource}`;
    const { spent = 0, spentByOthers = 0 } = merged.get(key) ?? {};
    merged.set(key, { ...row, spent: spent + row.spent, spentByOthers: spentByOthers + row.spentByOthers });
  }
  return [...merged.values()].sort((a, b) => b.spent - a.spent);
}
