// One process that receives webhooks, and shares its handled ids through Redis. It tells its parent of each run.
import "../support/loopback-only.js";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import KeyvRedis from "@keyv/redis";
import { Webhooks } from "hubwright/webhooks";
import Keyv from "keyv";

const adapter = new KeyvRedis(process.argv[2]);
const webhooks = new Webhooks({ secret: "new secret", store: new Keyv(adapter), onError() {} });
webhooks.on("repository_dispatch", async ({ id, payload: { client_payload } }) => {
  await new Promise((sent) => process.send?.({ ran: id }, sent));
  await sleep(Number(client_payload?.wait ?? 0));
  if (client_payload?.fails) throw new Error("It was told to fail");
});

void adapter.getClient().then(() => {
  const server = createServer(webhooks.node).listen(0, "127.0.0.1", () => {
    process.send?.({ port: (server.address() as AddressInfo).port });
  });
});
