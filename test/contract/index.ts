// What we hold to be true of GitHub, and of the jobs on it. `npm test` asks the fake, and `npm run test:live` GitHub.
// A scenario uses the public client alone. One that starts with "reported:" rests on users' reports and not on GitHub's docs.
import type { Scenarios } from "./sandbox.js";
import { actions } from "./scenarios/actions.js";
import { checks } from "./scenarios/checks.js";
import { contents } from "./scenarios/contents.js";
import { deployments } from "./scenarios/deployments.js";
import { git } from "./scenarios/git.js";
import { graphql } from "./scenarios/graphql.js";
import { issues } from "./scenarios/issues.js";
import { protocol } from "./scenarios/protocol.js";
import { pulls } from "./scenarios/pulls.js";
import { releases } from "./scenarios/releases.js";

const AREAS: Record<string, Scenarios> = {
  protocol,
  git,
  contents,
  issues,
  pulls,
  releases,
  deployments,
  checks,
  graphql,
  actions,
};

export const SCENARIOS = Object.entries(AREAS).flatMap(([area, scenarios]) =>
  Object.entries(scenarios).map(([name, play]) => ({ title: `${area}: ${name}`, play })),
);
