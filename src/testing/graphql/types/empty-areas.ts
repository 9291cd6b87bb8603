// The fake stores no projects, discussions, packages or gists, so every list of them is empty.
import { type Field, type Table, takes } from "../fields.js";

const none = (...names: string[]): Field<unknown> => takes<unknown, Record<string, unknown>>(names, () => []);

const sharedFields: Table<unknown> = {
  projects: none("orderBy", "search", "states"),
  projectsV2: none("orderBy", "query", "minPermissionLevel"),
  recentProjects: none(),
  packages: none("names", "repositoryId", "packageType", "orderBy"),
};

export const emptyRepoFields: Table<unknown> = {
  ...sharedFields,
  discussions: none("categoryId", "states", "orderBy", "answered"),
  pinnedDiscussions: none(),
};

export const emptyOwnerFields: Table<unknown> = {
  ...sharedFields,
  repositoryDiscussions: none("orderBy", "repositoryId", "answered", "states"),
  repositoryDiscussionComments: none("repositoryId", "onlyAnswers"),
};

export const emptyUserFields: Table<unknown> = { gists: none("privacy", "orderBy"), gistComments: none() };

export const projectItemFields: Table<unknown> = {
  projectCards: none("archivedStates"),
  projectItems: none("includeArchived"),
};
