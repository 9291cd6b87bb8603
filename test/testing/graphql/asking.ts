import type { FakeGitHubOptions, RepoSeed } from "hubwright/testing";
import { expect } from "vitest";
import { setUp } from "../setting.js";

export const REPO = 'repository(owner: "acme", name: "widget")';

export function setUpGraphql(seedFields: RepoSeed = {}, options: FakeGitHubOptions = {}) {
  const setting = setUp(seedFields, options);
  /** The reply's whole body. */
  const post = async (query: string, variables?: unknown, token = "fake-github-token"): Promise<any> => {
    const init = {
      method: "POST",
      headers: { authorization: `bearer ${token}` },
      body: JSON.stringify({ query, variables }),
    };
    return (await setting.fake.fetch("https://api.github.com/graphql", init)).json();
  };
  const ask = async (query: string, variables?: unknown, token?: string): Promise<any> => {
    const { data, errors } = await post(query, variables, token);
    expect(errors).toBeUndefined();
    return data;
  };
  const mutationText = (name: string, selection: string) =>
    `mutation($input: ${name[0]?.toUpperCase()}${name.slice(1)}Input!) { result: ${name}(input: $input) { ${selection} } }`;
  return {
    ...setting,
    post,
    ask,
    inRepo: async (selection: string) => (await ask(`{ ${REPO} { ${selection} } }`)).repository,
    mutate: async (name: string, input: object, selection = "clientMutationId", token?: string) =>
      (await ask(mutationText(name, selection), { input }, token)).result,
    /** The type and message of the error that a mutation gets. */
    refusal: async (name: string, input: object): Promise<string> => {
      const { errors } = await post(mutationText(name, "clientMutationId"), { input });
      return `${errors?.[0].type}: ${errors?.[0].message}`;
    },
  };
}
