import { graphqlArea } from "../graphql/index.js";
import { type Areas, combine } from "../server/area.js";
import { actionsArea } from "./actions/index.js";
import { appsArea } from "./apps/index.js";
import { checksArea } from "./checks/index.js";
import { deploymentsArea } from "./deployments/index.js";
import { environmentsArea } from "./environments/index.js";
import { gitArea } from "./git/index.js";
import { issuesArea } from "./issues/index.js";
import { orgsArea } from "./orgs/index.js";
import { protectionArea } from "./protection/index.js";
import { pullsArea } from "./pulls/index.js";
import { reactionsArea } from "./reactions/index.js";
import { releasesArea } from "./releases/index.js";
import { reposArea } from "./repos/index.js";
import { searchArea } from "./search/index.js";
import { secretsArea } from "./secrets/index.js";
import { settingsArea } from "./settings/index.js";
import { usersArea } from "./users/index.js";
import { webhooksArea } from "./webhooks/index.js";
/** Everything that the fake serves. */
export const AREAS: Areas = combine([
  // One line for each area.
  actionsArea,
  appsArea,
  checksArea,
  deploymentsArea,
  environmentsArea,
  gitArea,
  issuesArea,
  orgsArea,
  protectionArea,
  pullsArea,
  releasesArea,
  reactionsArea,
  reposArea,
  searchArea,
  secretsArea,
  settingsArea,
  usersArea,
  webhooksArea,
  // Last, so that a check's event is delivered before that of the auto-merge which it sets off.
  graphqlArea,
]);
