// What the API says about itself.

import { type Routes, route } from "../../server/context.js";
import { VERSIONS } from "../../server/encode.js";
import { ok } from "../../server/reply.js";

export const meta: Routes = {
  "rateLimit.get": route([], ({ quota, caller }) => {
    const resources = quota.all(caller);
    return ok({ resources, rate: resources.core });
  }),

  "meta.getAllVersions": route([], () => ok(VERSIONS)),
};
