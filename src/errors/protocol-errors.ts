import { GitHubError } from "./github-error.js";

/** A GraphQL reply came with errors. */
export class GraphQLError extends GitHubError {
  static override readonly name: string = "GraphQLError";
}

/** GitHub refused a step of an OAuth flow. */
export class OAuthError extends GitHubError {
  static override readonly name: string = "OAuthError";
}
