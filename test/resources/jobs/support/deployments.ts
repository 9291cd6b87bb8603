import { Client } from "hubwright";
import { serve } from "../../../support/server.js";
import { json, notFound, paged, stage } from "./stage.js";

/** Deployments as GitHub keeps them, on a loopback server. A "reset" there is a socket that is cut. */
export async function deploymentServer(clientOptions: object = {}) {
  const deployments: any[] = [];
  const statuses: any[] = [];
  /** Milliseconds by which the server's clock is ahead. */
  const clock = { skew: 0 };
  const now = () => new Date(Date.now() + clock.skew);
  const stamp = () => now().toISOString().replace(/\.\d+/, "");
  const statusesOf = (id: unknown) => statuses.filter(({ deployment_id }) => deployment_id === Number(id));

  function addDeployment(fields: object = {}) {
    const defaults = { ref: "main", environment: "production", task: "deploy", description: null };
    deployments.push({
      id: deployments.length + 1,
      sha: "abc",
      created_at: stamp(),
      updated_at: stamp(),
      ...defaults,
      ...fields,
    });
    return deployments.at(-1);
  }
  function addStatus(deployment_id: number, fields: object) {
    deployments[deployment_id - 1].updated_at = stamp();
    statuses.push({ id: statuses.length + 1, deployment_id, created_at: stamp(), ...fields });
    return statuses.at(-1);
  }

  const staged = stage({
    "POST /deployments": (request) => json(addDeployment(request.json), 201),
    "GET /deployments": (request) => {
      const { per_page, page, ...filter } = request.query;
      const matches = (deployment: any) => Object.entries(filter).every(([name, value]) => deployment[name] === value);
      return paged(request, deployments.filter(matches).toReversed());
    },
    "POST /deployments/(\\d+)/statuses": ({ json: fields }, id) =>
      fields.environment_url?.startsWith("ftp:")
        ? json({ message: "Validation Failed", errors: ["environment_url must use http(s) scheme"] }, 422)
        : json(addStatus(Number(id), fields), 201),
    "GET /deployments/(\\d+)/statuses": (request, id) => {
      if (!deployments[Number(id) - 1]) return notFound();
      const etag = `"${id}-${statusesOf(id).length}"`;
      if (request.headers.get("if-none-match") === etag) return new Response(null, { status: 304 });
      const reply = paged(request, statusesOf(id).toReversed());
      reply.headers.set("etag", etag);
      return reply;
    },
  });
  const { url } = await serve(async ({ method, url, headers, body }, response) => {
    try {
      const reply = await staged.fetch(`http://localhost${url}`, {
        method,
        headers: headers as any,
        body: `${body}` || undefined,
      });
      const text = await reply.text();
      response.writeHead(reply.status, { ...Object.fromEntries(reply.headers), date: now().toUTCString() }).end(text);
    } catch {
      response.destroy();
    }
  });
  const logger = { warn: (message: string) => staged.warnings.push(message) };
  const github = new Client("secret-token", {
    baseUrl: url,
    rateLimit: false,
    retry: { baseDelay: 0 },
    logger,
    ...clientOptions,
  });
  const states = () => statuses.map(({ state }) => state);
  return Object.assign(staged, { github, deployments, statuses, states, clock, addDeployment, addStatus });
}
