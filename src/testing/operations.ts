// The types that tie a stub's reply to the method that it stands in for.

import type { Call, Download, Paginator, Releases } from "../index.js";
import type { DeploymentsBase } from "../resources/generated/deployments.js";
import type { IssuesBase } from "../resources/generated/issues.js";
import type { PullsBase } from "../resources/generated/pulls.js";
import type { RateLimitBase } from "../resources/generated/rate-limit.js";
import type { ReleasesBase } from "../resources/generated/releases.js";
import type { ReposBase } from "../resources/generated/repos.js";
import type { Resources } from "../resources/generated/resources.js";
import type { SearchBase } from "../resources/generated/search.js";

/** These resources without their composite methods, which have no request of their own. */
interface WithoutJobs {
  deployments: DeploymentsBase;
  issues: IssuesBase;
  pulls: PullsBase;
  rateLimit: RateLimitBase;
  releases: ReleasesBase & Pick<Releases, "uploadAsset">;
  repos: ReposBase;
  search: SearchBase;
}

type Methods = Omit<Resources, keyof WithoutJobs> & WithoutJobs;

/** A method that is one of GitHub's operations, such as `issues.create`. */
export type OperationName = { [R in keyof Methods]: `${R}.${keyof Methods[R] & string}` }[keyof Methods];

/** An operation's id as hooks give it, such as `issues/create`. */
export type OperationId = `${Lowercase<string>}/${string}` | "graphql";

/** A verb and a path, such as `POST /graphql` or `GET /repos/{owner}/{repo}/new-thing`. */
export type RouteName = `${"GET" | "POST" | "PUT" | "PATCH" | "DELETE"} /${string}`;

type ResultOf<Name> = Name extends `${infer R extends keyof Methods}.${infer M}`
  ? Methods[R][M & keyof Methods[R]] extends (...args: never[]) => infer Result
    ? Result
    : never
  : never;

/** What a stub gives: the method's result, all of a list's items, or a download's content. */
export type StubReply<Name extends OperationName | RouteName> = Name extends RouteName
  ? object | string | number | boolean | null | undefined
  : ResultOf<Name> extends Paginator<infer Item, infer _Data>
    ? readonly Item[]
    : ResultOf<Name> extends Call<infer Result>
      ? [Result] extends [Download]
        ? string | Uint8Array
        : Result
      : never;
