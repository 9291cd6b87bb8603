// The check of hubwright/webhooks that every runtime makes. webhook-server.ts goes on where a runtime has a server.
import { Webhooks } from "hubwright/webhooks";

export const webhookChecks = {
  /** The plan's signature is that of `{}` under "secret". */
  async webhook(_, { signature }) {
    const seen = [];
    const webhooks = new Webhooks({ secret: ["newer", "secret"], onError: ({ paths }) => seen.push(paths) });
    webhooks.onAny(({ id, name }) => seen.push(`${name} ${id}`));
    for (const [id, name, body] of [
      ["1", "ping", "{}"],
      ["1", "ping", "{}"],
      ["2", "ping", "{ }"],
      ["3", "push", "{}"],
    ]) {
      const headers = { "x-github-event": name, "x-github-delivery": id, "x-hub-signature-256": signature };
      seen.push((await webhooks.fetch(new Request("http://localhost/", { method: "POST", headers, body }))).status);
    }
    return seen;
  },
};
