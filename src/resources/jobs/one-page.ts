import type { Connection } from "../../client/connection.js";
import type { RequestOptions } from "../../client/contracts/options.js";
import type { Page, Paginator } from "../../client/pagination/page.js";
import { LazyPaginator } from "../../client/pagination/paginator.js";
import { ArgumentError } from "../../errors/index.js";
import { hasFields } from "../../support/values.js";

export type Listing<T> = Pick<Page<T>, "items" | "incomplete" | "data" | "response">;

/** A list that a method puts together from several requests, as a paginator of one page. `what` names it in errors. */
export function onePage<T, Params>(
  connection: Connection,
  what: string,
  read: (connection: Connection, params: Params, options: RequestOptions | undefined) => Promise<Listing<T>>,
  params: Params,
  options: RequestOptions | undefined,
): Paginator<T> {
  // The list is read later, and by then a loop may have changed the object.
  const given = hasFields(params) ? { ...params } : params;
  const page = async (number: number): Promise<Page<T>> => {
    if (number > 1) throw new ArgumentError("page", `A ${what} is one page.`);
    const listing = await read(connection, given, options);
    const totalCount = listing.incomplete ? undefined : listing.items.length;
    return { ...listing, next: undefined, totalCount, totalPages: 1 };
  };
  return new LazyPaginator<T, unknown>(
    {
      page,
      async *walk({ from, onTruncated }) {
        if (from !== undefined)
          throw new ArgumentError("from", `"from" belongs to another list: a ${what} is one page.`);
        const only = await page(1);
        if (only.incomplete) {
          onTruncated();
          connection.reporter.log("warn", () => `GitHub cut short the list at GET ${only.response.url}`);
        }
        yield only;
      },
    },
    options?.signal,
  );
}
