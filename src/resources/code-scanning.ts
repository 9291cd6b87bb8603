import type { RequestOptions } from "../client/contracts/options.js";
import type { Call } from "../client/contracts/results.js";
import type { CodeScanningSarifsStatus } from "../models/generated/types/index.js";
import * as s from "../models/shapes.js";
import { CodeScanningBase } from "./generated/code-scanning.js";
import { operations } from "./generated/operations/code-scanning.js";
import type { CodeScanningGetAnalysisParams, CodeScanningGetSarifParams } from "./generated/params/code-scanning.js";
import type { SarifLog } from "./jobs/code-scanning/types.js";

const sarifModel = /* @__PURE__ */ s.model(() => s.object({ version: s.string(), runs: s.array(s.unknown()) }));

export class CodeScanning extends CodeScanningBase {
  /** An analysis with its results, in SARIF 2.1.0. */
  override getSarif(params: CodeScanningGetAnalysisParams, options?: RequestOptions): Call<SarifLog>;
  /**
   * How far GitHub has come with an uploaded SARIF file.
   * @see https://docs.github.com/rest/code-scanning/code-scanning#get-information-about-a-sarif-upload
   */
  override getSarif(params: CodeScanningGetSarifParams, options?: RequestOptions): Call<CodeScanningSarifsStatus>;
  override getSarif(
    params: CodeScanningGetAnalysisParams | CodeScanningGetSarifParams,
    options?: RequestOptions,
  ): Call<unknown> {
    const { getAnalysis, getSarif } = operations();
    const isAnalysis = (params as CodeScanningGetAnalysisParams | undefined)?.analysis_id !== undefined;
    const operation = isAnalysis ? { ...getAnalysis, accept: "application/sarif+json", reply: sarifModel } : getSarif;
    return this.connection.call({ ...operation, name: "codeScanning.getSarif" }, params, options);
  }
}
