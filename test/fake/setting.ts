import type { ClientOptions } from "hubwright";
import { FakeGitHub, type FakeGitHubOptions, type RepoSeed } from "hubwright/testing";
import { expect } from "vitest";

export { exercised } from "./replies.js";

export const repo = "acme/widget";
export const R = "https://api.github.com/repos/acme/widget";

export function setUp(seedFields: RepoSeed = {}, options: FakeGitHubOptions = {}) {
  const fake = new FakeGitHub(options);
  const seed = fake.addRepo(repo, seedFields);
  const client = (clientOptions: ClientOptions = {}) => fake.client({ validation: "strict", ...clientOptions });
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
