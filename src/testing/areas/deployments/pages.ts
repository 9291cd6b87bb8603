// A repository's Pages site, and the deployments of artifacts to it. Nothing is built or served.
import type {
  PagesSite,
  ReposCreatePagesDeploymentParams,
  ReposCreatePagesSiteParams,
  ReposGetPagesDeploymentParams,
  ReposUpdateInformationAboutPagesSiteParams,
} from "../../../index.js";
import { fill } from "../../models/place.js";
import { type Context, type Routes, route } from "../../server/context.js";
import { checkChoice, created, found, invalidRequest, NO_CONTENT, ok, Refusal } from "../../server/reply.js";
import type { RepoState } from "../../state/repository.js";
import { slot } from "../../state/slot.js";

type Settings = Pick<PagesSite, "status" | "cname" | "build_type" | "source" | "public" | "https_enforced">;

interface Site {
  settings: Settings;
  /** Each deployment's status, by its `pages_build_version`. It is `undefined` while the deployment is under way. */
  deployments: Map<string, string | undefined>;
}

const pagesOf = slot<RepoState, { site?: Site | undefined }>(() => ({}));

function siteOf({ repo }: Context): Site {
  return found(pagesOf(repo).site);
}

function siteView(context: Context): PagesSite {
  const { settings } = siteOf(context);
  const host = `${context.repo.owner.toLowerCase()}.github.io`;
  const { name } = context.repo.settings;
  const address = settings.cname ?? (name.toLowerCase() === host ? host : `${host}/${name}`);
  const html_url = `${settings.https_enforced ? "https" : "http"}://${address}/`;
  return { ...settings, url: `${context.place.api}/pages`, html_url, custom_404: false };
}

function readSource({ repo }: Context, given: ReposCreatePagesSiteParams["source"] | string): Settings["source"] {
  if (given === undefined) return undefined;
  // The older form is a text, such as "master /docs".
  const [branch = "", path = "/"] = typeof given === "string" ? given.split(" ") : [given.branch, given.path];
  checkChoice("path", path, ["/", "/docs"]);
  if (!repo.branch(branch)) throw new Refusal(422, `The ${branch} branch must exist before GitHub Pages can be built.`);
  return { branch, path };
}

/** A deployment is under way until it is first asked about or cancelled, so that a test can do either. */
function endDeployment(context: Context, id: string | number, status: string): string {
  const { deployments, settings } = siteOf(context);
  found(deployments.has(`${id}`));
  const ended = deployments.get(`${id}`) ?? status;
  deployments.set(`${id}`, ended);
  if (ended === "succeed") settings.status = "built";
  return ended;
}

export const pages: Routes = {
  "repos.getPages": route([], (context) => ok(siteView(context))),

  "repos.createPagesSite": route<ReposCreatePagesSiteParams>(["build_type", "source"], (context, params) => {
    const { repo } = context;
    const { build_type = "legacy" } = params;
    checkChoice("build_type", build_type, ["legacy", "workflow"]);
    if (build_type === "legacy" && !params.source) throw invalidRequest('"source" wasn\'t supplied.');
    if (pagesOf(repo).site) throw new Refusal(409, "GitHub Pages is already enabled.");
    const source = readSource(context, params.source) ?? { branch: repo.settings.default_branch, path: "/" };
    const settings = { status: null, cname: null, build_type, source, public: true, https_enforced: true };
    pagesOf(repo).site = { settings, deployments: new Map() };
    repo.settings.has_pages = true;
    return created(siteView(context));
  }),

  "repos.updateInformationAboutPagesSite": route<ReposUpdateInformationAboutPagesSiteParams>(
    ["cname", "https_enforced", "build_type", "source", "public"],
    (context, params) => {
      const { settings } = siteOf(context);
      checkChoice("build_type", params.build_type, ["legacy", "workflow"]);
      fill(settings, { ...params, source: readSource(context, params.source) });
      return NO_CONTENT;
    },
  ),

  "repos.deletePagesSite": route([], (context) => {
    siteOf(context);
    pagesOf(context.repo).site = undefined;
    context.repo.settings.has_pages = false;
    return NO_CONTENT;
  }),

  "repos.createPagesDeployment": route<ReposCreatePagesDeploymentParams>(
    ["artifact_id", "artifact_url", "environment", "pages_build_version", "oidc_token"],
    (context, { artifact_id, artifact_url, pages_build_version: id }) => {
      const { deployments } = siteOf(context);
      if ((artifact_id ?? artifact_url) === undefined) throw invalidRequest('"artifact_id" wasn\'t supplied.');
      deployments.set(id, undefined);
      const status_url = `${context.place.api}/pages/deployments/${encodeURIComponent(id)}`;
      return ok({ id, status_url, page_url: siteView(context).html_url });
    },
  ),

  "repos.getPagesDeployment": route<ReposGetPagesDeploymentParams>([], (context, { pages_deployment_id }) =>
    ok({ status: endDeployment(context, pages_deployment_id, "succeed") }),
  ),

  "repos.cancelPagesDeployment": route<ReposGetPagesDeploymentParams>([], (context, { pages_deployment_id }) => {
    endDeployment(context, pages_deployment_id, "deployment_cancelled");
    return NO_CONTENT;
  }),
};
