import { UnprocessableEntityError } from "hubwright";
import { expect, test } from "vitest";
import { api, example, github, listing, R, repo } from "./setup.js";

const deployment = (fields: object = {}) => example("repos/get-deployment", { id: 7, ...fields });
const status = (fields: object) => example("repos/get-deployment-status", { id: 3, ...fields });
const D = `${R}/deployments/7`;
const seven = { repo, deployment_id: 7 };

test("a deployment is created and marked a success", async () => {
  const fields = { ref: "main", environment: "staging", required_contexts: [], payload: { canary: true } };
  const outcome = { state: "success", environment_url: "https://staging.example.com" } as const;
  api()
    .post(`${R}/deployments`, fields)
    .reply(201, deployment({ payload: fields.payload }));
  api().post(`${D}/statuses`, outcome).reply(201, status(outcome));

  const { id, payload } = await github.deployments.create({ repo, ...fields });
  expect(payload).toEqual({ canary: true });
  expect(await github.deployments.createStatus({ repo, deployment_id: id, ...outcome })).toMatchObject(outcome);
});

test("deployments are listed with filters, and read", async () => {
  const filters = { sha: "abc123", ref: "main", task: "deploy", environment: "eu/prod" };
  listing(`${R}/deployments`, filters).reply(200, [deployment()]);
  api()
    .get(D)
    .reply(200, deployment({ environment: "eu/prod" }));

  expect(await github.deployments.list({ repo, ...filters }).all()).toMatchObject([{ id: 7 }]);
  expect((await github.deployments.get(seven)).environment).toBe("eu/prod");
});

test("a deployment's statuses are listed, and read", async () => {
  listing(`${D}/statuses`).reply(200, [status({ id: 4, state: "success" }), status({ state: "in_progress" })]);
  api()
    .get(`${D}/statuses/3`)
    .reply(200, status({ state: "in_progress" }));

  const statuses = await github.deployments.listStatuses(seven).all();
  expect(statuses.map(({ state }) => state)).toEqual(["success", "in_progress"]);
  expect((await github.deployments.getStatus({ ...seven, status_id: 3 })).state).toBe("in_progress");
});

test("a deployment is deleted once it is inactive", async () => {
  api()
    .delete(D)
    .reply(422, { message: "Validation Failed", errors: ["The deployment is active."] });
  api()
    .post(`${D}/statuses`, { state: "inactive" })
    .reply(201, status({ state: "inactive" }));
  api().delete(D).reply(204);

  await expect(github.deployments.delete(seven)).rejects.toThrow(UnprocessableEntityError);
  await github.deployments.createStatus({ ...seven, state: "inactive" });
  expect(await github.deployments.delete(seven)).toBeUndefined();
});
