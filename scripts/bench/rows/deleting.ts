import { Octokit as Rest } from "@octokit/rest";
import { Client } from "hubwright";
import { FakeGitHub } from "hubwright/testing";
import { Octokit } from "octokit";
import { compare, type Figures, type Row } from "../table.js";

const DEPLOYMENTS = 250;
const widget = { owner: "acme", repo: "widget" };

/** How many items a loop deletes when it deletes each item of the list that it is reading. */
export async function deletingRows(): Promise<Row[]> {
  // Pacing the writes would only make the run longer.
  const figures: Figures = {
    hubwright: await countDeleted(async (baseUrl) => {
      const github = new Client("token", { baseUrl, rateLimit: false });
      for await (const { id } of github.deployments.list(widget)) {
        await github.deployments.delete({ ...widget, deployment_id: id });
      }
    }),
    rest: await countDeleted((baseUrl) => deleteWith(new Rest({ auth: "token", baseUrl }))),
    octokit: await countDeleted((baseUrl) => {
      // The two packages have the same methods, typed from different releases of the description.
      const octokit: unknown = new Octokit({ auth: "token", baseUrl, throttle: { enabled: false } });
      return deleteWith(octokit as Rest);
    }),
  };
  return [compare(`A loop that deletes each of ${DEPLOYMENTS} deployments, 100 a page`, "deleted", figures, "octokit")];
}

async function deleteWith({ rest, paginate }: Rest): Promise<void> {
  for await (const { data } of paginate.iterator(rest.repos.listDeployments, { ...widget, per_page: 100 })) {
    for (const { id } of data) await rest.repos.deleteDeployment({ ...widget, deployment_id: id });
  }
}

async function countDeleted(loop: (baseUrl: string) => Promise<void>): Promise<number> {
  const fake = new FakeGitHub();
  const repo = fake.addRepo("acme/widget");
  for (let count = 0; count < DEPLOYMENTS; count++) repo.addDeployment({ environment: "preview", state: "inactive" });
  const server = await fake.listen();
  try {
    await loop(server.url);
    return DEPLOYMENTS - (await fake.client().deployments.list(widget).count());
  } finally {
    await server.close();
  }
}
