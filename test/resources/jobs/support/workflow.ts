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

/** Its job `ship` needs `build`, and names the environment `production`. */
export const STAGES = {
  ".github/workflows/stages.yml": `on: workflow_dispatch
jobs:
  announce: { needs: [ship] }
  ship: { needs: build, environment: { name: production } }
  build: { environment: staging }
`,
};
