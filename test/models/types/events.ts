// Compiled, and never run: payloads narrow by name and by action without a cast.
import { readContext } from "hubwright/actions";
import { parseEvent, type WebhookHandler, type WebhookIssue, type WebhookPayload, Webhooks } from "hubwright/webhooks";

declare const webhooks: Webhooks;
declare function is<Expected>(value: Expected): void;

const greet: WebhookHandler<"issues.opened"> = async ({ payload, repo, github }) => {
  is<WebhookIssue>(payload.issue);
  is<string[]>([repo, payload.issue.title, payload.sender.login, payload.repository.owner.login]);
  await github.issues.createComment({ repo, issue_number: payload.issue.number, body: "Thanks" });
};
webhooks.on("issues.opened", greet).off(greet);
// @ts-expect-error The handler is for another event.
webhooks.on("push", greet);
// @ts-expect-error There is no such action.
webhooks.on("issues.open", () => {});

webhooks.on("pull_request", ({ payload }) => {
  is<string>(payload.pull_request.base.repo.full_name);
  if (payload.action === "synchronize") is<string>(payload.before);
  // @ts-expect-error Only some actions have it.
  is<unknown>(payload.before);
  // @ts-expect-error The fork may be gone.
  is<string>(payload.pull_request.head.repo.full_name);
});

webhooks.on(["issues.labeled", "push"], (event) => {
  if (event.name === "push") is<string>(event.payload.after);
  else is<"labeled">(event.payload.action);
});

webhooks.on("installation.created", ({ repo, payload }) => {
  is<number>(payload.installation.app_id);
  // @ts-expect-error The event is in no repository.
  is<string>(repo);
});
webhooks.on("repository_dispatch.deploy", ({ payload }) => is<string>(payload.branch));
webhooks.onAny((event) => event.name === "release" && is<string>(event.payload.release.tag_name));

is<WebhookPayload<"star">>(parseEvent("star.created", {}));
is<Record<string, unknown>>(parseEvent(String("any name"), {}));
is<Promise<Response>>(new Webhooks({ secret: process.env.SECRET }).fetch(new Request("http://localhost")));
(await import("node:http")).createServer(webhooks.node);
(await import("express")).default().post("/webhook", webhooks.node).use(webhooks.node);

const { event } = await readContext();
if (event.name === "schedule") is<string>(event.payload.schedule);
if (event.name === "workflow_dispatch") is<unknown>(event.payload.inputs?.version);
if (event.name === "pull_request" || event.name === "pull_request_target") {
  is<string>(event.payload.pull_request.head.sha);
  if (event.payload.action === "labeled") is<string | undefined>(event.payload.label?.name);
}
if (event.name === "push") {
  // @ts-expect-error Actions leaves the lists of files out.
  is<string[][]>(event.payload.commits.map(({ added }) => added));
}
