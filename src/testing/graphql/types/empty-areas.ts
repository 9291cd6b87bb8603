import { type Field, type Table, takes } from "../fields.js";

const none = (...names: string[]): Field<unknown> => takes<unknown, Record<string, unknown>>(names, () => []);

/** The fake has no projects, so every list of them is empty. Common queries ask for these beside all else. */
export const projectFields: Table<unknown> = {
  projects: none("orderBy", "search", "states"),
  projectsV2: none("orderBy", "query", "minPermissionLevel"),
};

export const projectItemFields: Table<unknown> = {
  projectCards: none("archivedStates"),
  projectItems: none("includeArchived"),
};
