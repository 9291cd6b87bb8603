// Reads one list in three ways: item by item, as an array, and a page at a time.
import { Client } from "hubwright";

const github = Client.fromEnv();
const { GITHUB_REPOSITORY: repo = "" } = process.env;

// Nothing is sent until the list is read, and each page is fetched only when it is needed.
const issues = github.issues.list({ repo, state: "all" });

for await (const { number, pull_request } of issues) {
  if (pull_request) continue; // GitHub lists pull requests as issues too.
  console.log(`The newest issue is #${number}`);
  break;
}

const latest = await issues.all({ limit: 5 });
console.log(`The latest: ${latest.map(({ number }) => `#${number}`).join(", ")}`);

// Store `next`, and another process can go on with `issues.pages({ from: next })`.
for await (const { items, next } of issues.pages()) {
  console.log(`A page of ${items.length}${next ? "" : ", the last"}`);
}
