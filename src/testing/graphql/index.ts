import { emitted } from "../areas/events.js";
import type { Area } from "../server/area.js";
import { on } from "../server/context.js";
import type { Tables } from "./fields.js";
import { mergeWhenReady } from "./merge-state.js";
import { commentMutations } from "./mutations/comments.js";
import { gitMutations } from "./mutations/git.js";
import { issueMutations } from "./mutations/issues.js";
import { pullMutations } from "./mutations/pulls.js";
import { repoMutations } from "./mutations/repos.js";
import { reviewMutations } from "./mutations/reviews.js";
import { answerQuery } from "./request.js";
import { accountTypes } from "./types/accounts.js";
import { checkingTypes } from "./types/checks.js";
import { commentTypes } from "./types/comments.js";
import { deploymentTypes } from "./types/deployments.js";
import { gitTypes } from "./types/git.js";
import { issueTypes } from "./types/issues.js";
import { pullTypes } from "./types/pulls.js";
import { queryFields } from "./types/query.js";
import { releaseTypes } from "./types/releases.js";
import { repositoryFields } from "./types/repository.js";
import { reviewTypes, threadNode } from "./types/reviews.js";
import { teamFields, teamNode } from "./types/teams.js";
import { timelineTypes } from "./types/timeline.js";
import { workflowTypes } from "./types/workflows.js";
/** Every type that has resolvers. */
export const TABLES: Tables = {
  ...accountTypes,
  ...checkingTypes,
  ...commentTypes,
  ...deploymentTypes,
  ...gitTypes,
  ...issueTypes,
  ...pullTypes,
  ...releaseTypes,
  ...reviewTypes,
  ...timelineTypes,
  ...workflowTypes,
  Query: queryFields,
  Team: teamFields,
  Repository: repositoryFields,
  Mutation: {
    ...commentMutations,
    ...gitMutations,
    ...issueMutations,
    ...pullMutations,
    ...reviewMutations,
    ...repoMutations,
  },
};

export const graphqlArea: Area = {
  paths: { "POST /graphql": (context, request) => answerQuery(TABLES, context, request) },
  listeners: [on(emitted, mergeWhenReady)],
  nodes: { PRRT: threadNode, T: teamNode },
};
