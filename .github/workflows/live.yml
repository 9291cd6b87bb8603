# Plays the live suite on a scratch repository. It runs only where the variable HUBWRIGHT_LIVE_REPO names one.
name: Live

on:
  schedule:
    - cron: "43 5 * * 3"
  workflow_dispatch:

permissions:
  contents: read

concurrency: live

jobs:
  live:
    if: vars.HUBWRIGHT_LIVE_REPO != ''
    runs-on: ubuntu-latest
    # The suite waits if it meets GitHub's hourly limit on new content.
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - run: npm ci --ignore-scripts
      # With `exec`, the signal of a cancelled run reaches the suite, which then cleans up.
      - run: exec npm run test:live
        env:
          HUBWRIGHT_LIVE_URL: ${{ github.api_url }}
          HUBWRIGHT_LIVE_REPO: ${{ vars.HUBWRIGHT_LIVE_REPO }}
          HUBWRIGHT_LIVE_TOKEN: ${{ secrets.HUBWRIGHT_LIVE_TOKEN }}
          HUBWRIGHT_LIVE_SECOND_TOKEN: ${{ secrets.HUBWRIGHT_LIVE_SECOND_TOKEN }}
