import { type Context, type Routes, route, timeParam } from "../../server/context.js";
import { orderOf, type Sorts, sorted } from "../../server/order.js";
import { paged } from "../../server/paging.js";
import type { Params } from "../../server/params.js";
import { checkChoice, found, validationFailed } from "../../server/reply.js";
import { Stored } from "../../server/stored.js";
import type { RepoState } from "../../state/repository.js";
import { slot } from "../../state/slot.js";
import { changesIn, emit } from "../events.js";
import { updateIssue } from "./changes.js";
import { type IssueRecord, issuesOf, type MilestoneRecord, milestonesOf, tallyOf } from "./state.js";
import { labelView, milestoneView } from "./views.js";

/** A deleted milestone's number is not used again. */
const lastNumberOf = slot<RepoState, { number: number }>(() => ({ number: 0 }));

const SORTS: Sorts<MilestoneRecord> = {
  due_on: ({ due_on }) => due_on ?? "",
  completeness(milestone) {
    const { open_issues, closed_issues } = tallyOf(milestone);
    return Math.round((closed_issues * 1000) / (open_issues + closed_issues || 1));
  },
};

const storedMilestones = new Stored<MilestoneRecord>({
  resource: "Milestone",
  items: ({ repo }) => milestonesOf(repo),
  key: ["milestone_number", "number"],
  fields: ["title", "state", "description", "due_on"],
  unique: "title",
  make: (context) => ({
    ...context.made(),
    number: lastNumberOf(context.repo).number + 1,
    title: "",
    description: null,
    state: "open",
    due_on: null,
    closed_at: null,
  }),
  check({ now }, milestone) {
    if (milestone.title.trim() === "") throw validationFailed("Milestone", "title", "missing_field");
    checkChoice("state", milestone.state, ["open", "closed"]);
    milestone.due_on = timeParam("due_on", milestone.due_on ?? undefined) ?? null;
    milestone.closed_at = milestone.state === "closed" ? (milestone.closed_at ?? now) : null;
  },
  view: milestoneView,
  changed(context, action, milestone, before) {
    const send = (name: string, changes?: object): void =>
      emit(context, "milestone", name, () => ({ milestone: milestoneView(context, milestone), changes }));
    if (action === "created") lastNumberOf(context.repo).number = milestone.number;
    if (action === "deleted")
      for (const issue of issuesIn(context, milestone)) updateIssue(context, issue, { milestone: null });
    const changes = changesIn(before, milestone, ["title", "description", "due_on"]);
    if (action !== "edited" || changes) send(action, changes);
    if (before.state !== milestone.state) send(milestone.state === "open" ? "opened" : "closed");
  },
});

function issuesIn({ repo }: Context, milestone: MilestoneRecord): IssueRecord[] {
  return issuesOf(repo).filter((issue) => issue.milestone === milestone);
}

export const milestones: Routes = {
  "issues.listMilestones": storedMilestones.list({
    knows: ["state", "sort", "direction"],
    select(all, { state = "open", sort = "due_on", direction = "asc" }) {
      checkChoice("state", state, ["open", "closed", "all"]);
      const order = orderOf(SORTS, String(sort), String(direction), ({ id }) => id);
      return sorted(
        all.filter((milestone) => state === "all" || milestone.state === state),
        order,
      );
    },
  }),
  "issues.getMilestone": storedMilestones.get(),
  "issues.createMilestone": storedMilestones.create(),
  "issues.updateMilestone": storedMilestones.update(),
  "issues.deleteMilestone": storedMilestones.delete(),

  "issues.listLabelsForMilestone": route<Params>([], (context, params) => {
    const all = issuesIn(context, found(storedMilestones.find(context, params))).flatMap(({ labels }) => labels);
    return paged(context, [...new Set(all)], (label) => labelView(context, label));
  }),
};
