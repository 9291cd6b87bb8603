// One night's audit of an organization: lists its repositories, and reads each. It prints how many it has read.
const [name, baseUrl, auth, folder] = process.argv.slice(2) as [string, string, string, string];
const org = "acme";
let count = 0;

if (name === "hubwright") {
  const { Client, fileCache } = await import("hubwright");
  // The pace of reads would only make the run longer.
  const github = new Client({ auth, baseUrl, cache: fileCache(folder), cacheScope: "audit", rateLimit: false });
  for await (const { full_name } of github.repos.listForOrg({ org })) {
    await github.repos.get(full_name);
    count++;
  }
} else {
  const { Octokit } = (
    name === "rest" ? await import("@octokit/rest") : await import("octokit")
  ) as typeof import("octokit");
  const octokit = new Octokit({ auth, baseUrl });
  for (const { name: repo } of await octokit.paginate("GET /orgs/{org}/repos", { org, per_page: 100 })) {
    await octokit.rest.repos.get({ owner: org, repo });
    count++;
  }
}
console.log(count);
