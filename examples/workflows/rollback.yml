# Puts production back to its last good commit. Each run goes one step further back.
#
# Replace YOUR_ORG/hubwright@COMMIT with your copy of hubwright, and ./scripts/ship.sh with your own command.
name: Roll back

on: workflow_dispatch

permissions:
  actions: read # when this run was asked for
  contents: read
  deployments: write

defaults:
  run:
    shell: bash # With it, a pipe fails if any part of it does.

env:
  GITHUB_TOKEN: ${{ github.token }}

jobs:
  rollback:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    # A deployment made by Actions would say that the workflow's commit is live, and that is the bad one.
    environment:
      name: production
      deployment: false
    # deploy.yml is in the same group. Reject a run of it that waits for its review, or this one waits behind it.
    concurrency:
      group: production
      cancel-in-progress: false
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0
      - uses: YOUR_ORG/hubwright@COMMIT
      # Otherwise two people who see the same fault would go two steps back.
      - name: Stop if production has changed since this run was asked for
        run: |
          asked=$(hubwright api actions.getWorkflowRun run_id="$GITHUB_RUN_ID" | jq -r .created_at)
          changed=$(hubwright api deployments.current environment=production | jq -r '.status.created_at // empty')
          if [[ "$changed" > "$asked" ]]; then echo "::error::Production changed at $changed. Start a new run."; exit 1; fi
      - name: Roll back
        # Without exec, the command does not hear that the job was cancelled.
        run: |
          exec hubwright deploy --environment production --rollback -- \
            sh -c "git checkout --detach \"\$HUBWRIGHT_DEPLOYMENT_SHA\" && exec ./scripts/ship.sh production"
