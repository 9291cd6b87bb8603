import { sendGraphql } from "../../client/graphql/send.js";
import type { Job } from "./job.js";

/**
 * Sends a method's own query, or its one mutation. The document is known, so the code that parses one stays out of a
 * bundle.
 */
export async function graphql<T>(job: Job, query: string, variables: Record<string, unknown>): Promise<T> {
  const isWrite = query.startsWith("mutation");
  const request = { query, tokens: ["input"], operations: [], isWrite, variables, options: job.stepOptions };
  return (await sendGraphql(job.connection, request)).data as T;
}
