# Keeps a preview for each open pull request, and retires it when the pull request is closed.
#
# Replace YOUR_ORG/hubwright@COMMIT with your copy of hubwright, and ./scripts/preview.sh with your own command.
# It gives the preview's address with: echo "environment_url=$url" >>"$HUBWRIGHT_OUTPUT"
name: Preview

on:
  pull_request:
    types: [opened, reopened, synchronize, closed]

permissions:
  contents: read
  deployments: write
  pull-requests: write # the comment

concurrency:
  group: preview-${{ github.event.number }}
  cancel-in-progress: false

defaults:
  run:
    shell: bash # With it, a pipe fails if any part of it does.

env:
  GITHUB_TOKEN: ${{ github.token }}
  NUMBER: ${{ github.event.number }}

jobs:
  preview:
    # The token of a fork's run cannot write.
    if: github.event.pull_request.head.repo.full_name == github.repository
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: YOUR_ORG/hubwright@COMMIT
      # Runs can start out of order, or be run again. So each goes by the pull request as it is now, and not by its event.
      - name: Read the pull request
        id: pull
        run: hubwright api pulls.get pull_number="$NUMBER" | jq -r '"state=\(.state)", "sha=\(.head.sha)"' >>"$GITHUB_OUTPUT"
      - uses: actions/checkout@v5
        with:
          ref: ${{ steps.pull.outputs.sha }}
      - name: Deploy
        id: deploy
        if: steps.pull.outputs.state == 'open'
        # Without exec, the command does not hear that the job was cancelled.
        run: exec hubwright deploy --environment "pr-$NUMBER" --ref "$SHA" --transient -- ./scripts/preview.sh up "$NUMBER"
        env:
          SHA: ${{ steps.pull.outputs.sha }}
      - name: Link to the preview
        if: steps.pull.outputs.state == 'open'
        run: hubwright comment --marker preview --body "The preview is at $URL"
        env:
          URL: ${{ steps.deploy.outputs.url }}
      - name: Retire the preview
        if: steps.pull.outputs.state == 'closed'
        run: |
          ./scripts/preview.sh down "$NUMBER"
          hubwright api deployments.deactivate environment="pr-$NUMBER" >/dev/null
