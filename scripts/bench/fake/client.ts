// Prints the CPU time, in milliseconds, of one piece of work on the fake.
import { FakeGitHub } from "hubwright/testing";

const repo = "acme/widget";

async function cpuTime(work: () => unknown): Promise<number> {
  const start = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000;
}

async function seedAndList(count: number): Promise<void> {
  const fake = new FakeGitHub();
  const widget = fake.addRepo(repo);
  for (let index = 0; index < count; index++) widget.addIssue({ labels: ["bug"], milestone: "v1" });
  const listed = await fake.client().issues.list(repo).all();
  if (listed.length !== count) throw new Error(`The fake listed ${listed.length} of ${count} issues.`);
}

const count = Number(process.argv[2]);
if (count > 0) {
  // Otherwise the shorter run would mostly time the compiler.
  await seedAndList(1000);
  console.log(await cpuTime(() => seedAndList(count)));
} else {
  const rounds = 100;
  const all = await cpuTime(() => {
    for (let round = 0; round < rounds; round++) new FakeGitHub().addRepo(repo);
  });
  console.log(all / rounds);
}
