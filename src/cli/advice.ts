// The library's messages advise a program. These are the same ways out for a command line.
const REWORDINGS: [string | RegExp, string][] = [
  [/, or pass "(auth|baseUrl)"| Pass "auth"\./, ""],
  [/Give \{ owner, repo \}, .*/, "Give the repository as OWNER/NAME or a URL."],
  ["beyond rateLimit.maxWait", "too long to wait"],
  ["Pass replace: true", "Pass --replace"],
  ['another "name"', "another name"],
];

export function inFlagTerms(message: string): string {
  return REWORDINGS.reduce((text, [advice, instead]) => text.replace(advice, instead), message);
}
