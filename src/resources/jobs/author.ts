import { ForbiddenError, GitHubError, RateLimitError, ServerError } from "../../errors/index.js";
import type { SimpleUser } from "../../models/generated/types/index.js";
import type { Job } from "./job.js";
import { GET_OWN_APP, GET_OWN_LOGIN, QUERY } from "./narrow-operations.js";

interface ViewerReply {
  data?: { viewer?: { login?: string } };
}

/** The account that a call's credentials write as. GitHub is asked once, and only when it matters. */
export class Author {
  readonly #job: Job;
  /** `null` for an app whose login GitHub would not give. */
  login: string | null | undefined;

  constructor(job: Job, login?: string) {
    this.#job = job;
    this.login = login;
  }

  /** An app that cannot learn its login counts any bot's account as its own, but never a person's. */
  async is(user: Pick<SimpleUser, "login" | "type"> | null | undefined): Promise<boolean> {
    if (this.login === undefined) this.login = await this.#ask();
    return this.login === null ? user?.type === "Bot" : user?.login?.toLowerCase() === this.login.toLowerCase();
  }

  async #ask(): Promise<string | null> {
    const { connection, stepOptions } = this.#job;
    const isApp = connection.settings.auth.type === "app";
    try {
      if (!isApp) return (await connection.call<{ login: string }>(GET_OWN_LOGIN, {}, stepOptions)).login;
    } catch (error) {
      if (!(error instanceof ForbiddenError)) throw error;
    }
    try {
      // An installation's token, such as that of Actions, is told its login by GraphQL alone.
      const name = isApp
        ? (await connection.call<{ slug?: string }>(GET_OWN_APP, {}, stepOptions)).slug
        : (await connection.call<ViewerReply | undefined>(QUERY, { query: "{viewer{login}}" }, stepOptions))?.data
            ?.viewer?.login;
      if (name) return name.replace(/(\[bot\])?$/, "[bot]");
    } catch (error) {
      this.#job.signal?.throwIfAborted();
      // Some gateways pass on only a repository's routes. A server that is failing or busy may answer next time.
      if (!(error instanceof GitHubError) || error instanceof ServerError || error instanceof RateLimitError)
        throw error;
    }
    this.#job.warn("GitHub did not give this app's login, so what any bot wrote is taken for its own");
    return null;
  }
}
