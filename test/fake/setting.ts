import type { ClientOptions } from "hubwright";
import { FakeGitHub, type FakeGitHubOptions, type RepoSeed } from "hubwright/testing";
import { expect } from "vitest";

export const repo = "acme/widget";
export const R = "https://api.github.com/repos/acme/widget";

/** The operations that the fake itself has answered with a success, to a client that validates strictly. */
export const exercised = new Set<string>();

export function setUp(seedFields: RepoSeed = {}, options: FakeGitHubOptions = {}) {
  const fake = new FakeGitHub(options);
  const seed = fake.addRepo(repo, seedFields);
  const client = (clientOptions: ClientOptions = {}) => {
    const fetch = async (url: string, init: RequestInit) => {
      const index = fake.requests.length;
      const response = await fake.fetch(url, init);
      if (response.ok) exercised.add(String(fake.requests[index]?.operation));
      return response;
    };
    return fake.client({ validation: "strict", fetch, ...clientOptions });
  };
  return { fake, seed, client, github: client(), anonymous: client({ auth: undefined }) };
}

/** Expects GitHub's refusal, with this status and these words in its message or its field errors. */
export async function refused(call: Promise<unknown>, status: number, words = ""): Promise<void> {
  const error: any = await call.then(
    () => ({}),
    (thrown) => thrown,
  );
  expect(error.status, error.message).toBe(status);
  expect(`${error.body.message} ${JSON.stringify(error.body.errors)}`).toContain(words);
}

export async function each<T, Field extends keyof T>(list: { all(): Promise<T[]> }, field: Field): Promise<T[Field][]> {
  return (await list.all()).map((item) => item[field]);
}
