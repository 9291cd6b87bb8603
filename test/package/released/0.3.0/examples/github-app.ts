// A GitHub App that comments on each new issue. It needs the "Issues: write" permission and the "Issues" event.
// Set APP_ID, PRIVATE_KEY and WEBHOOK_SECRET, and point the app's webhook at this server.
import { createServer } from "node:http";
import { appAuth } from "hubwright/auth";
import { Webhooks } from "hubwright/webhooks";

const { APP_ID: appId, PRIVATE_KEY: privateKey = "", WEBHOOK_SECRET: secret, HOST, PORT = "3000" } = process.env;

const webhooks = new Webhooks({ secret, auth: appAuth({ appId, privateKey }), baseUrl: process.env.GITHUB_API_URL });

webhooks.on("issues.opened", async ({ payload: { issue, sender }, repo, github }) => {
  // With a marker, a delivery that is handled again after a crash or a restart still leaves one comment.
  await github.issues.upsertComment({
    repo,
    issue_number: issue.number,
    marker: "welcome",
    body: `Thank you for the report, @${sender.login}.`,
  });
  console.log(`Welcomed ${repo}#${issue.number}`);
});

createServer(webhooks.node).listen(Number(PORT), HOST);
