import type { Autolink } from "../../../index.js";
import { type Routes, route } from "../../server/context.js";
import { checkWebUrl, ok, validationFailed } from "../../server/reply.js";
import { Stored } from "../../server/stored.js";
import type { RepoState } from "../../state/repository.js";
import { slot } from "../../state/slot.js";

const autolinksOf = slot<RepoState, Autolink[]>(() => []);

const stored = new Stored<Autolink>({
  resource: "KeyLink",
  items: ({ repo }) => autolinksOf(repo),
  key: ["autolink_id", "id"],
  fields: ["key_prefix", "url_template", "is_alphanumeric"],
  unique: "key_prefix",
  make: ({ world, now }) => ({
    id: world.nextId(),
    key_prefix: "",
    url_template: "",
    is_alphanumeric: true,
    updated_at: now,
  }),
  check(_, { url_template }) {
    checkWebUrl("KeyLink", "url_template", url_template);
    if (!url_template.includes("<num>"))
      throw validationFailed("KeyLink", "url_template", "custom", "url_template is missing a <num> token");
  },
  view: (_, autolink) => autolink,
});

export const autolinks: Routes = {
  // This list has no pages.
  "repos.listAutolinks": route([], ({ repo }) => ok(autolinksOf(repo))),
  "repos.getAutolink": stored.get(),
  "repos.createAutolink": stored.create(),
  "repos.deleteAutolink": stored.delete(),
};
