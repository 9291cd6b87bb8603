// The floor: `fetch` and `JSON.parse`, always 100 a page, with no check of any kind.
import { baseUrl, perform } from "./work.js";

const init = { headers: { authorization: "Bearer benchmark-token", accept: "application/vnd.github+json" } };

async function* iterateIssues(repo: string): AsyncIterable<{ number: number }> {
  let url: string | undefined = `${baseUrl}/repos/acme/${repo}/issues?per_page=100`;
  while (url) {
    const response: Response = await fetch(url, init);
    yield* JSON.parse(await response.text());
    url = /<([^>]+)>; rel="next"/.exec(response.headers.get("link") ?? "")?.[1];
  }
}

await perform({
  getRepository: async (repo) => JSON.parse(await (await fetch(`${baseUrl}/repos/acme/${repo}`, init)).text()),
  iterateIssues,
  async collectIssues(repo) {
    const issues = [];
    for await (const issue of iterateIssues(repo)) issues.push(issue);
    return issues;
  },
});
