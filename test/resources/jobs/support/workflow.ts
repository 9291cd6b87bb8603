/** The files of a repository with one workflow, whose runs show the input `id` in their title. */
export const WORKFLOW = {
  ".github/workflows/deploy.yml": `run-name: Deploy \${{ inputs.id }}
on:
  workflow_dispatch:
    inputs:
      id:
        type: string
jobs:
  deploy:
    runs-on: ubuntu-latest
    steps:
      - run: ./deploy
`,
};
