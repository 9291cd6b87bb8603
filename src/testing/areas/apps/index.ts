import type { AppsGetBySlugParams } from "../../../index.js";
import type { Area } from "../../server/area.js";
import { on, requested, route } from "../../server/context.js";
import { found, ok } from "../../server/reply.js";
import { sameName } from "../../state/repository.js";
import { emitted } from "../events.js";
import { refMoved, refMoving } from "../git/changes.js";
import { webhookRoutes } from "../webhooks/deliveries.js";
import { identifyApp } from "./credentials.js";
import { deliverToApps, enrolCheckApps } from "./events.js";
import { installations } from "./installations.js";
import { checkPermissions, checkWorkflowPush } from "./permissions.js";
import { appsOf, botOf, callingApp, installationsOf } from "./state.js";
import { installationTokens } from "./tokens.js";
import { appView } from "./views.js";

const appHook = webhookRoutes((context) => {
  const { hook } = callingApp(context);
  return found(hook.active && hook);
});

export const appsArea: Area = {
  routes: {
    ...installations,
    ...installationTokens,

    "apps.getAuthenticated": route([], (context) => {
      const app = callingApp(context);
      const installations_count = installationsOf(context.world).filter((one) => one.app === app).length;
      return ok({ ...appView(context, botOf(app)), installations_count });
    }),

    "apps.getBySlug": route<AppsGetBySlugParams>([], (context, { app_slug }) =>
      ok(appView(context, botOf(found(appsOf(context.world).find(({ slug }) => sameName(slug, app_slug)))))),
    ),

    "apps.getWebhookConfigForApp": appHook.getConfig,
    "apps.updateWebhookConfigForApp": appHook.updateConfig,
    "apps.listWebhookDeliveries": appHook.listDeliveries,
    "apps.getWebhookDelivery": appHook.getDelivery,
    "apps.redeliverWebhookDelivery": appHook.redeliver,
  },
  // `enrolCheckApps` has to run before the listener that makes the suites, so this area is listed before the checks.
  listeners: [
    on(requested, checkPermissions),
    on(refMoving, checkWorkflowPush),
    on(emitted, deliverToApps),
    on(refMoved, enrolCheckApps),
  ],
  identify: identifyApp,
};
