import type { Connection } from "../../../client/connection.js";
import { invalid } from "../../../errors/arguments.js";
import { GitHubError, UnprocessableEntityError } from "../../../errors/index.js";
import type { EnvironmentApproval, PendingDeployment, WorkflowRun } from "../../../models/generated/types/index.js";
import { oneLine } from "../../../support/text.js";
import { operations } from "../../generated/operations/actions.js";
import { Author } from "../author.js";
import { checkParams, checkType, type Job } from "../job.js";
import { readName } from "../names.js";
import { poll, startWait } from "../poll.js";
import type { WaitOptions } from "../wait-options.js";
import { writeOnce } from "../write-once.js";
import type { ActionsReviewDeploymentParams } from "./types.js";

export async function reviewDeployment(
  connection: Connection,
  params: ActionsReviewDeploymentParams,
  options: WaitOptions | undefined,
): Promise<void> {
  checkParams("actions.reviewDeployment", params, ["run_id", "environment", "state", "comment"]);
  const { run_id, state, comment = "" } = params;
  const environment = readName("environment", params.environment);
  if (state !== "approved" && state !== "rejected") throw invalid("state", '"approved" or "rejected"', state);
  checkType("comment", comment, "string");
  const wait = startWait(connection, params, options);
  const { getPendingDeploymentsForRun, getReviewsForRun, getWorkflowRun, reviewPendingDeploymentsForRun } =
    operations();
  const subject = oneLine(`the deployment to ${environment} of workflow run ${run_id}`);
  const isOurs = ({ name }: { name?: string | undefined }): boolean =>
    name?.toLowerCase() === environment.toLowerCase();

  // An app's answer to its custom rule is in the same list, and is no review.
  const readReviews = async (job: Job): Promise<EnvironmentApproval[]> =>
    (await job.all(job.list<EnvironmentApproval>(getReviewsForRun, { run_id }))).filter(
      ({ environments, user }) => environments.some(isOurs) && user?.type !== "Bot",
    );
  const agreeing = (reviews: EnvironmentApproval[]): number => reviews.filter((one) => one.state === state).length;
  /** Takes the reviews that are there in place of this one, if they say the same. */
  const accept = (reviews: EnvironmentApproval[]): void => {
    const given = oneLine(reviews.map((one) => `${one.state} by ${one.user?.login}`).join(", and "));
    if (agreeing(reviews) < reviews.length) throw new GitHubError(`Too late to review ${subject}: it was ${given}.`);
    wait.job.warn(`no review was sent, since ${subject} was ${given} already`);
  };

  const request = await poll(wait, async (job, isLast) => {
    const run = await job.call<WorkflowRun>(getWorkflowRun, { run_id });
    const pending = await job.all(job.list<PendingDeployment>(getPendingDeploymentsForRun, { run_id }));
    const reviews = await readReviews(job);
    const asked = pending.find((one) => isOurs(one.environment));
    if (asked?.current_user_can_approve) return { result: { id: asked.environment.id, before: agreeing(reviews) } };
    if (asked) {
      // After its review, a deployment stays pending until its timer and its custom rules let it go.
      const author = new Author(job);
      for (const { user } of reviews) if (await author.is(user)) return { result: void accept(reviews) };
      throw new GitHubError(`This account may not review ${subject}. ${whoMay(asked)}`);
    }
    // While the run is at work, another of its jobs may still ask for the same environment. Reviews carry no time, so
    // in a later attempt one may be that of the attempt before.
    const hasEnded = run.status === "completed";
    const hasMovedOn = (run.run_attempt ?? 1) === 1 && (pending.length > 0 || isLast);
    if (reviews.length > 0 && (hasEnded || hasMovedOn)) return { result: void accept(reviews) };
    if (hasEnded) throw new GitHubError(oneLine(`The run ended in ${run.conclusion} without a review of ${subject}.`));
    const held = pending.map((one) => one.environment.name).join(", ");
    return { awaited: oneLine(`a request to review ${subject} (${held ? `it waits for ${held}` : run.status})`) };
  });
  if (!request) return;

  const { job } = wait;
  const fields = { run_id, environment_ids: [request.id], state, comment };
  try {
    await writeOnce(job, {
      send: () => job.main(reviewPendingDeploymentsForRun, fields),
      find: async () => agreeing(await readReviews(job)) > request.before || undefined,
    });
  } catch (error) {
    // This is how GitHub says that another reviewer was quicker.
    const reviews = error instanceof UnprocessableEntityError ? await readReviews(job) : [];
    if (reviews.length === 0) throw error;
    accept(reviews);
  }
}

function whoMay({ reviewers }: PendingDeployment): string {
  const names = reviewers.map(({ reviewer }) => (reviewer && "login" in reviewer ? reviewer.login : reviewer?.name));
  if (names.length === 0) return "It has no reviewers: a timer or a custom rule holds it.";
  return oneLine(`Its reviewers are ${names.join(", ")}, and the environment may bar whoever started the run.`);
}
