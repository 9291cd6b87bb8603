import type { Client, DeploymentsRunParams } from "../../index.js";
import type { Failure } from "../exit.js";
import { tell } from "../output/stderr.js";
import { dieBy, trapSignals } from "../signals.js";
import { Child } from "./child.js";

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

  const work = async ({ id }: { id: number }): Promise<void> => {
    tell(`Deployment ${id}: ${params.repo} at ${params.ref} to ${params.environment}.`);
    child = new Child(file, args, { HUBWRIGHT_DEPLOYMENT_ID: String(id) });
    failure = await child.ended;
    if (failure) throw failure;
  };

  try {
    const { deployment, status } = await github.deployments.run(params, work, { signal: cancel.signal });
    tell(status ? `Deployment ${deployment.id} succeeded.` : "The command succeeded, but GitHub does not show it.");
  } catch (error) {
    if (error !== failure && !cancel.signal.aborted) throw error;
  } finally {
    await interruption?.stopped;
    untrap();
  }
  return interruption ? dieBy(interruption.signal) : failure;
}
