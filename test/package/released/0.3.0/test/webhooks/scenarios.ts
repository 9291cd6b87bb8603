// Stands in for the release's helper, of which the examples' test uses one function.
import { createHmac } from "node:crypto";
import { once } from "node:events";
import { request } from "node:http";
import { text } from "node:stream/consumers";

/** Sends a signed delivery. It cannot use `fetch`, which the test has given to the fake. */
export async function post(url: string, id: string, body: string, more: Record<string, string>) {
  const signature = `sha256=${createHmac("sha256", "new secret").update(body).digest("hex")}`;
  const headers = { "content-type": "application/json", "x-github-delivery": id, "x-hub-signature-256": signature };
  const outgoing = request(`${url}/webhook`, { method: "POST", headers: { ...headers, ...more }, agent: false });
  const [response] = await once(outgoing.end(body), "response");
  return { status: response.statusCode, text: await text(response) };
}
