import type { Client, Deployment, DeploymentOutcome, DeploymentsRunParams, RepoRef } from "../../index.js";
import { type Failure, messageOf } from "../exit.js";
import { tell } from "../output/stderr.js";
import { setStepOutputs } from "../output/step-outputs.js";
import { dieBy, trapSignals } from "../signals.js";
import { Child } from "./child.js";
import { OutcomeFile } from "./outcome.js";

/**
 * Runs a command as the work of a deployment. It gives the command's failure, and throws ours.
 * After a signal it closes the deployment at once, waits for the command, and ends the process.
 */
export async function supervise(
  github: Client,
  params: DeploymentsRunParams,
  file: string,
  args: readonly string[],
): Promise<Failure | undefined> {
  const cancel = new AbortController();
  let child: Child | undefined;
  let output: OutcomeFile | undefined;
  let failure: Failure | undefined;
  let interruption: { signal: NodeJS.Signals; stopped: Promise<void> | undefined } | undefined;

  const untrap = trapSignals(
    (signal) => {
      interruption = { signal, stopped: child?.stop(signal) };
      // A command that has ended keeps its outcome. The abort only bounds the wait for GitHub to take it.
      cancel.abort();
      if (child?.hasEnded) return;
      tell(`Cancelling the deployment on ${signal}.${child ? " A second signal kills the command." : ""}`);
    },
    () => child?.kill(),
  );

  const work = async ({ id, sha }: Deployment): Promise<DeploymentOutcome> => {
    tell(`Deployment ${id}: ${params.repo} at ${params.ref} to ${params.environment}.`);
    setStepOutputs({ id, sha });
    output = new OutcomeFile();
    child = new Child(file, args, {
      HUBWRIGHT_DEPLOYMENT_ID: String(id),
      HUBWRIGHT_DEPLOYMENT_SHA: sha,
      HUBWRIGHT_OUTPUT: output.path,
    });
    failure = await child.ended;
    if (failure) throw failure;
    const outcome = output.read();
    setStepOutputs({ url: outcome.environment_url ?? params.environment_url });
    return outcome;
  };

  try {
    const { deployment, status } = await github.deployments.run(params, work, { signal: cancel.signal });
    tell(status ? `Deployment ${deployment.id} succeeded.` : "The command succeeded, but GitHub does not show it.");
    if (status && params.transient_environment) await retireEarlier(github, params.repo, deployment, cancel.signal);
  } catch (error) {
    if (error !== failure && !cancel.signal.aborted) throw error;
  } finally {
    await interruption?.stopped;
    output?.remove();
    untrap();
  }
  return interruption ? dieBy(interruption.signal) : failure;
}

/** GitHub does not do this for a transient environment. The command has succeeded, so a failure here is only told. */
async function retireEarlier(github: Client, repo: RepoRef, own: Deployment, signal: AbortSignal): Promise<void> {
  const where = { repo, environment: own.environment };
  try {
    // A newer deployment may have succeeded while this one ran, and this one is then among the earlier ones.
    const live = await github.deployments.current(where, { signal });
    const before = Math.max(own.id, live?.deployment.id ?? 0);
    const { deactivated } = await github.deployments.deactivate({ ...where, before }, { signal });
    if (deactivated.length > 0) tell(`Deployments before ${before} that are now retired: ${deactivated.length}.`);
  } catch (error) {
    tell(`Earlier deployments could not be retired: ${messageOf(error)}`);
  }
}
