/** A log in SARIF 2.1.0. The package `@types/sarif` describes its runs in full. */
export interface SarifLog {
  $schema?: string;
  version: string;
  runs: unknown[];
}
