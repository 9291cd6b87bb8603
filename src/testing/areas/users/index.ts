import { idOf } from "../../models/place.js";
import type { Area } from "../../server/area.js";
import { followers } from "./followers.js";
import { meta } from "./meta.js";
import { users } from "./users.js";
export const usersArea: Area = {
  routes: { ...users, ...followers, ...meta },
  nodes: {
    U: ({ world }, key) => {
      const value = [...world.accounts.values()].find(({ login }) => String(idOf(login)) === key);
      return value && { type: value.type, repo: undefined, value };
    },
  },
};
