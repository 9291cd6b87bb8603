import type { ClientOptions } from "hubwright";
import { FakeGitHub, type FakeGitHubOptions, type RepoSeed } from "hubwright/testing";

export { each, refused } from "../support/expectations.js";

export const repo = "acme/widget";
export const R = "https://api.github.com/repos/acme/widget";

export function setUp(seedFields: RepoSeed = {}, options: FakeGitHubOptions = {}) {
  const fake = new FakeGitHub(options);
  const seed = fake.addRepo(repo, seedFields);
  const client = (clientOptions: ClientOptions = {}) => fake.client({ validation: "strict", ...clientOptions });
  return { fake, seed, client, github: client(), anonymous: client({ auth: undefined }) };
}
