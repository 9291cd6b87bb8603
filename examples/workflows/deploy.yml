# Deploys each push to main to staging, and then to production once a reviewer has approved it.
#
# Give the environment "production" its required reviewers in the repository's settings. Replace
# YOUR_ORG/hubwright@COMMIT with your copy of hubwright, and ./scripts/ship.sh with your own command.
name: Deploy

on:
  push:
    branches: [main]

permissions: {}

defaults:
  run:
    shell: bash # With it, a pipe fails if any part of it does.

env:
  GITHUB_TOKEN: ${{ github.token }}

jobs:
  staging:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    permissions:
      actions: read # hubwright checks
      checks: read # hubwright checks
      statuses: read # hubwright checks
      contents: read
      deployments: write
      pull-requests: read # the list for the reviewer
    concurrency:
      group: staging
      cancel-in-progress: false
    steps:
      - uses: actions/checkout@v5
      - uses: YOUR_ORG/hubwright@COMMIT
      - name: Wait for the tests
        run: hubwright checks --only test
      - name: Stop if a newer commit is live
        run: |
          live=$(hubwright api deployments.current environment=staging | jq -r '.deployment.sha // empty')
          order=$(hubwright api repos.compareCommits base="${live:-$GITHUB_SHA}" head="$GITHUB_SHA" | jq -r .status)
          if [ "$order" = behind ]; then echo "::error::$live is live, and is newer."; exit 1; fi
      - name: Deploy
        # Without exec, the command does not hear that the job was cancelled.
        run: exec hubwright deploy --environment staging -- ./scripts/ship.sh staging
      - name: List the pull requests that production lacks
        run: |
          live=$(hubwright api deployments.current environment=production | jq -r '.deployment.sha // empty')
          if [ -z "$live" ]; then exit 0; fi
          hubwright api pulls.listMergedBetween base="$live" head="$GITHUB_SHA" |
            jq -r '"- #\(.number) \(.title)"' >>"$GITHUB_STEP_SUMMARY"

  production:
    needs: staging
    runs-on: ubuntu-latest
    timeout-minutes: 30
    permissions:
      contents: read
      deployments: write
    # Reviewers hold up only a job that names the environment. hubwright records the deployment, so Actions must not.
    environment:
      name: production
      deployment: false
    # rollback.yml is in the same group.
    concurrency:
      group: production
      cancel-in-progress: false
    steps:
      - uses: actions/checkout@v5
      - uses: YOUR_ORG/hubwright@COMMIT
      - name: Stop if a newer commit is live
        run: |
          live=$(hubwright api deployments.current environment=production | jq -r '.deployment.sha // empty')
          order=$(hubwright api repos.compareCommits base="${live:-$GITHUB_SHA}" head="$GITHUB_SHA" | jq -r .status)
          if [ "$order" = behind ]; then echo "::error::$live is live, and is newer."; exit 1; fi
      - name: Deploy
        run: exec hubwright deploy --environment production --production -- ./scripts/ship.sh production
